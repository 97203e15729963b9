#include "kinofleet/tools/views/paint/pixel_canvas.hpp"

#include <algorithm>
#include <cmath>

namespace kinofleet {

PixelCanvas::PixelCanvas(int width, int height)
    : VectorCanvas(width, height),
      across_(kSamples * width),
      down_(kSamples * height),
      clip_{0, 0, 1.0 * width, 1.0 * height},
      samples_(static_cast<std::size_t>(across_) * down_, {255, 255, 255}) {}

/// Row by row, it fills between every other crossing of the outline.
void PixelCanvas::polygon(const std::vector<Place>& corners, Colour colour) {
  const auto first_sample = [](double pixels, double least, double most, int count) {
    return std::clamp(static_cast<int>(std::ceil(kSamples * std::clamp(pixels, least, most) - 0.5)), 0,
                      count);
  };
  const auto row_at = [&](double y) { return first_sample(y, clip_.top, clip_.bottom(), down_); };
  const auto column_at = [&](double x) { return first_sample(x, clip_.left, clip_.right(), across_); };
  const auto [top, bottom] = std::ranges::minmax(corners, {}, &Place::y);
  const std::array<float, 3> paint = {static_cast<float>(colour.rgb >> 16 & 255),
                                      static_cast<float>(colour.rgb >> 8 & 255),
                                      static_cast<float>(colour.rgb & 255)};
  std::vector<double> crossings;
  for (int row = row_at(top.y); row < row_at(bottom.y); ++row) {
    const double y = (row + 0.5) / kSamples;
    crossings.clear();
    for (Place from = corners.back(); const Place to : corners) {
      if ((from.y <= y) != (to.y <= y))
        crossings.push_back(from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x));
      from = to;
    }
    std::ranges::sort(crossings);
    for (std::size_t index = 0; index + 1 < crossings.size(); index += 2) {
      for (int column = column_at(crossings[index]), end = column_at(crossings[index + 1]); column < end;
           ++column) {
        auto& sample = samples_[static_cast<std::size_t>(row) * across_ + column];
        for (int part = 0; part < 3; ++part)
          sample[part] = static_cast<std::uint8_t>(
              std::lerp(static_cast<float>(sample[part]), paint[part], colour.opacity));
      }
    }
  }
}

std::vector<std::uint8_t> PixelCanvas::pixels() const {
  std::vector<std::uint8_t> means;
  means.reserve(3 * samples_.size() / kSamples / kSamples);
  for (int row = 0; row < down_; row += kSamples) {
    for (int column = 0; column < across_; column += kSamples) {
      for (int part = 0; part < 3; ++part) {
        int sum = 0;
        for (int sample = 0; sample < kSamples * kSamples; ++sample)
          sum += samples_[static_cast<std::size_t>(row + sample / kSamples) * across_ + column +
                          sample % kSamples][part];
        means.push_back(static_cast<std::uint8_t>(sum / kSamples / kSamples));
      }
    }
  }
  return means;
}

}  // namespace kinofleet
