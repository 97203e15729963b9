#pragma once

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

/// Draws into an array, and so needs no display. It has no font, and leaves text out.
class PixelCanvas final : public VectorCanvas {
 public:
  PixelCanvas(int width, int height);

  void clip(const Box& box) override { clip_ = box; }
  double text(const std::string& words, Place /*at*/, double size, Colour /*colour*/,
              Align /*align*/) override {
    return width_of(words, size);
  }

  /// Red, green and blue for each pixel, in reading order.
  [[nodiscard]] std::vector<std::uint8_t> pixels() const;

 private:
  void polygon(const std::vector<Place>& corners, Colour colour) override;

  /// A pixel is the mean of this many samples across and down, which smooths edges.
  static constexpr int kSamples = 2;

  int across_;
  int down_;
  Box clip_;
  std::vector<std::array<std::uint8_t, 3>> samples_;
};

}  // namespace kinofleet
