#pragma once

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

class SvgCanvas final : public VectorCanvas {
 public:
  /// One that is `in_page` takes its colours from the page's style sheet.
  SvgCanvas(double width, double height, bool in_page = false)
      : VectorCanvas(width, height), in_page_(in_page) {
    if (!in_page) fill(area(), palette::kPaper);
  }

  void clip(const Box& box) override;
  double text(const std::string& words, Place at, double size, Colour colour, Align align) override;

  /// The whole element. `description` is for those who cannot see it.
  [[nodiscard]] std::string finish(const std::string& description);

 private:
  void polygon(const std::vector<Place>& corners, Colour colour) override;
  void end_path();
  [[nodiscard]] std::string paint(Colour colour) const;

  bool in_page_;
  bool is_clipped_ = false;
  std::string body_;
  std::string path_;  ///< Polygons of one colour that follow each other make one element.
  Colour path_colour_;
};

}  // namespace kinofleet
