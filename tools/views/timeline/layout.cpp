#include "kinofleet/tools/views/timeline/layout.hpp"

#include <algorithm>
#include <cmath>

namespace kinofleet {

Box cells_box(Point first, Point last) {
  return {std::min(first.x, last.x) - 0.5, std::min(first.y, last.y) - 0.5, std::abs(last.x - first.x) + 1.0,
          std::abs(last.y - first.y) + 1.0};
}

Box whole_map(const TraceHeader& header) {
  return cells_box({}, {static_cast<int>(header.map[0].size()) - 1, static_cast<int>(header.map.size()) - 1});
}

Camera Camera::fitting(const Box& viewport, const Box& cells) {
  const double scale = std::min(viewport.width / cells.width, viewport.height / cells.height);
  return {viewport, cells.centre(), std::floor(scale) >= 0.9 * scale ? std::floor(scale) : scale};
}

Place Camera::to_pixels(Place place) const {
  return {viewport.centre().x + (place.x - centre.x) * scale,
          viewport.centre().y + (place.y - centre.y) * scale};
}

Place Camera::to_cells(Place pixel) const {
  return {centre.x + (pixel.x - viewport.centre().x) / scale,
          centre.y + (pixel.y - viewport.centre().y) / scale};
}

Layout::Layout(int width, int height, int pane_count, const Box& cells)
    : unit(std::max(0.4, std::min(width / 1280.0, height / 480.0))) {
  const double margin = std::round(14 * unit);
  const double heading = std::round(36 * unit);
  const double panel_height = std::round(100 * unit);
  panel = {0, height - panel_height, static_cast<double>(width), panel_height};
  chart = {std::round(230 * unit), panel.top + 26 * unit, std::max(1.0, width - 560 * unit), 50 * unit};

  double largest = -1;
  for (int columns = 1; columns <= pane_count; ++columns) {
    const int rows = (pane_count + columns - 1) / columns;
    const double pane_width = std::max(1.0, std::floor((width - margin) / columns - margin));
    const double floor_height = std::max(1.0, std::floor((panel.top - margin) / rows - heading));
    const double scale = std::min(pane_width / cells.width, floor_height / cells.height);
    if (scale <= largest) continue;
    largest = scale;
    panes.clear();
    for (int pane = 0; pane < pane_count; ++pane) {
      const int row = pane / columns;
      const double left = margin + pane % columns * (pane_width + margin);
      const double top = row * (floor_height + heading);
      panes.push_back({{left, top, pane_width, heading}, {left, top + heading, pane_width, floor_height}});
    }
  }
}

}  // namespace kinofleet
