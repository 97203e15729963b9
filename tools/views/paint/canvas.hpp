#pragma once

#include <string>
#include <vector>

#include "kinofleet/tools/views/paint/palette.hpp"
#include "kinofleet/tools/views/timeline/layout.hpp"

namespace kinofleet {

enum class Shape : std::uint8_t { disc, ring, arrow, tile, frame, cross, diamond, hexagon };
enum class Align : std::uint8_t { left, centre, right };

/// Takes plain shapes, in pixels, each over the earlier ones. All pictures of a floor are painted on one, and
/// OpenGL, SVG and gnuplot each only draw what they get.
class Canvas {
 public:
  Canvas() = default;
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  virtual ~Canvas() = default;

  [[nodiscard]] virtual Box area() const = 0;

  /// Nothing is drawn outside this box until the next call.
  virtual void clip(const Box& box) = 0;
  void unclip() { clip(area()); }

  virtual void fill(const Box& box, Colour colour) = 0;
  virtual void line(Place from, Place to, double width, Colour colour) = 0;
  virtual void shape(Shape shape, Place centre, double size, Colour colour, double degrees = 0) = 0;

  /// `at.y` is the middle of the line. Returns the width.
  virtual double text(const std::string& words, Place at, double size, Colour colour,
                      Align align = Align::left) = 0;
};

/// A canvas that can fill any polygon, and makes all else of those.
class VectorCanvas : public Canvas {
 public:
  VectorCanvas(double width, double height) : area_{0, 0, width, height} {}

  [[nodiscard]] Box area() const override { return area_; }
  void fill(const Box& box, Colour colour) override;
  void line(Place from, Place to, double width, Colour colour) override;
  void shape(Shape shape, Place centre, double size, Colour colour, double degrees) override;

 protected:
  /// One with a hole goes round the other way for that.
  virtual void polygon(const std::vector<Place>& corners, Colour colour) = 0;

  /// An estimate, as the reader's font is not known.
  static double width_of(const std::string& words, double size);

 private:
  Box area_;
};

}  // namespace kinofleet
