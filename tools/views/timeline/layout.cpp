#include "kinofleet/tools/views/timeline/layout.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace kinofleet {
namespace {

/// In pixels.
struct Spacing {
  double outside = 0;
  double between = 0;
  double heading = 0;
  double panel = 0;

  Spacing(double unit, bool bare) : between(std::round(14 * unit)) {
    if (!bare)
      std::tie(outside, heading, panel) = std::tuple(between, std::round(36 * unit), std::round(100 * unit));
  }

  [[nodiscard]] double pane_width(int width, int columns) const {
    return std::max(1.0, std::floor((width - 2 * outside - (columns - 1) * between) / columns));
  }

  [[nodiscard]] double between_rows() const { return heading > 0 ? heading : between; }

  /// All of the height that is no floor.
  [[nodiscard]] double height_around(int rows) const {
    return heading + (rows - 1) * between_rows() + outside + panel;
  }
};

}  // namespace

double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

Box cells_box(Point first, Point last) {
  return {std::min(first.x, last.x) - 0.5, std::min(first.y, last.y) - 0.5, std::abs(last.x - first.x) + 1.0,
          std::abs(last.y - first.y) + 1.0};
}

Box whole_map(const TraceHeader& header) {
  return cells_box({}, {static_cast<int>(header.map[0].size()) - 1, static_cast<int>(header.map.size()) - 1});
}

Place stretch_of(const TraceHeader& header) {
  const CellSize& size = header.cell_size;
  return {size.across / size.shorter(), size.down / size.shorter()};
}

Box stretched(const Box& cells, const TraceHeader& header) {
  return {0, 0, cells.width * stretch_of(header).x, cells.height * stretch_of(header).y};
}

Camera Camera::filling(const Box& viewport, const Box& cells, const TraceHeader& floor) {
  const Box size = stretched(cells, floor);
  return {viewport, cells.centre(), std::min(viewport.width / size.width, viewport.height / size.height),
          stretch_of(floor)};
}

Camera Camera::fitting(const Box& viewport, const Box& cells, const TraceHeader& floor) {
  Camera camera = filling(viewport, cells, floor);
  if (std::floor(camera.scale) >= 0.9 * camera.scale) camera.scale = std::floor(camera.scale);
  return camera;
}

Box Camera::box_in_pixels(const Box& cells) const {
  const Place corner = to_pixels({cells.left, cells.top});
  return {corner.x, corner.y, cells.width * scale * stretch.x, cells.height * scale * stretch.y};
}

void Camera::keep_within(const Box& cells) {
  const auto keep = [&](double& at, double middle, double length, double pixels) {
    const double room = std::max(0.0, (length - pixels / scale) / 2);
    at = std::clamp(at, middle - room, middle + room);
  };
  keep(centre.x, cells.centre().x, cells.width, viewport.width / stretch.x);
  keep(centre.y, cells.centre().y, cells.height, viewport.height / stretch.y);
}

Place Camera::to_pixels(Place place) const {
  return {viewport.centre().x + (place.x - centre.x) * scale * stretch.x,
          viewport.centre().y + (place.y - centre.y) * scale * stretch.y};
}

Place Camera::to_cells(Place pixel) const {
  return {centre.x + (pixel.x - viewport.centre().x) / (scale * stretch.x),
          centre.y + (pixel.y - viewport.centre().y) / (scale * stretch.y)};
}

Layout::Layout(int width, int height, int pane_count, const Box& cells, bool bare)
    : unit(std::max(0.4, std::min(width / 1280.0, height / (bare ? 240.0 : 400.0)))) {
  const Spacing spacing(unit, bare);
  panel = {0, height - spacing.panel, static_cast<double>(width), spacing.panel};
  chart = {std::round(230 * unit), panel.top + 26 * unit, std::max(1.0, width - 560 * unit), 50 * unit};

  double largest = -1;
  for (int columns = 1; columns <= pane_count; ++columns) {
    const int rows = (pane_count + columns - 1) / columns;
    const double pane_width = spacing.pane_width(width, columns);
    const double floor_height = std::max(1.0, std::floor((height - spacing.height_around(rows)) / rows));
    const double scale = std::min(pane_width / cells.width, floor_height / cells.height);
    if (scale <= largest) continue;
    largest = scale;
    panes.clear();
    for (int pane = 0; pane < pane_count; ++pane) {
      const int row = pane / columns;
      const double left = spacing.outside + pane % columns * (pane_width + spacing.between);
      const double top = row * (floor_height + spacing.between_rows());
      panes.push_back({{left, top, pane_width, spacing.heading},
                       {left, top + spacing.heading, pane_width, floor_height}});
    }
  }
}

int Layout::height_to_fill(int width, int pane_count, const Box& cells, bool bare) {
  const Spacing spacing(width / 1280.0, bare);
  const auto misfit = [&](double height) { return std::abs(std::log(height / width * 16 / 9)); };
  double best = HUGE_VAL;
  for (int columns = 1; columns <= pane_count; ++columns) {
    const int rows = (pane_count + columns - 1) / columns;
    const double height =
        spacing.height_around(rows) + rows * spacing.pane_width(width, columns) * cells.height / cells.width;
    if (pane_count % columns == 0 && misfit(height) < misfit(best)) best = height;
  }
  return 2 * static_cast<int>(std::ceil(std::clamp(best, 120.0, 1.5 * width) / 2));
}

}  // namespace kinofleet
