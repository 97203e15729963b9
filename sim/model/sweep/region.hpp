#pragma once

#include <algorithm>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// A rectangle of the floor, without its `right` column and `bottom` row.
struct Region {
  /// The widest vector of any CPU. Sweeps work on whole vectors, and must give the same on all of them.
  static constexpr int kStep = 16;

  int left = 0;
  int top = 0;
  int right = 0;
  int bottom = 0;

  static Region whole(const Grid& grid) { return {0, 0, grid.width(), grid.height()}; }

  /// One that can be swept, with both cells and at least `margin` more on each side, as far as the floor
  /// goes.
  static Region around(const Grid& grid, Cell a, Cell b, int margin) {
    const auto low = [&](int one, int other) {
      return std::max(0, std::min(one, other) - margin) / kStep * kStep;
    };
    const auto high = [&](int one, int other) {
      return (std::max(one, other) + margin + kStep) / kStep * kStep;
    };
    return {low(grid.x(a), grid.x(b)), low(grid.y(a), grid.y(b)),
            std::min(grid.width(), high(grid.x(a), grid.x(b))),
            std::min(grid.height(), high(grid.y(a), grid.y(b)))};
  }

  [[nodiscard]] int area() const { return (right - left) * (bottom - top); }

  /// Whether it has the cell, and `margin` more on each side as far as the floor goes.
  [[nodiscard]] bool holds(const Grid& grid, Cell cell, int margin) const {
    return left <= std::max(0, grid.x(cell) - margin) && top <= std::max(0, grid.y(cell) - margin) &&
           right >= std::min(grid.width(), grid.x(cell) + margin + 1) &&
           bottom >= std::min(grid.height(), grid.y(cell) + margin + 1);
  }
};

}  // namespace kinofleet
