#pragma once

#include <vector>

#include "kinofleet/tools/views/timeline/timeline.hpp"

// Where things go in a picture. Nothing here draws.

namespace kinofleet {

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
  [[nodiscard]] Place centre() const { return {left + width / 2, top + height / 2}; }
  [[nodiscard]] bool contains(Place at) const {
    return at.x >= left && at.x < right() && at.y >= top && at.y < bottom();
  }
};

/// The cells from one corner to the other, both included.
Box cells_box(Point first, Point last);
Box whole_map(const TraceHeader& header);

/// A cell's sides, in times the shorter one.
Place stretch_of(const TraceHeader& header);

/// As large as these cells are on that floor, in shorter sides.
Box stretched(const Box& cells, const TraceHeader& header);

/// 1, 2 or 5 times a power of ten, and at least `least`.
double round_step(double least);

/// Maps cells to pixels.
struct Camera {
  Box viewport;
  Place centre;      ///< The place in the middle of the viewport.
  double scale = 1;  ///< Pixels for a cell's shorter side.
  Place stretch = {1, 1};

  /// Shows all of these `cells` of a floor, as large as they fit.
  static Camera filling(const Box& viewport, const Box& cells, const TraceHeader& floor);

  /// The same with whole pixels for a cell, where that wastes little.
  static Camera fitting(const Box& viewport, const Box& cells, const TraceHeader& floor);

  /// Moves it as little as keeps all that it shows within these cells, or else to their middle.
  void keep_within(const Box& cells);

  [[nodiscard]] Place to_pixels(Place place) const;
  [[nodiscard]] Box box_in_pixels(const Box& cells) const;
  [[nodiscard]] Place to_cells(Place pixel) const;
};

struct Layout {
  struct Pane {
    Box heading;
    Box floor;
  };

  double unit = 1;  ///< Text and margins grow with the picture: 1 at 1280 by 720.
  std::vector<Pane> panes;
  Box panel;
  Box chart;  ///< Inside the panel. Its x is time, so it also serves as the timeline.

  /// Arranges the panes so that `cells`, which are stretched, come out largest. A `bare` one has floors
  /// alone.
  Layout(int width, int height, int pane_count, const Box& cells, bool bare = false);

  /// The even height that such panes fill at this width, in the arrangement that is nearest to 16 by 9.
  static int height_to_fill(int width, int pane_count, const Box& cells, bool bare);
};

}  // namespace kinofleet
