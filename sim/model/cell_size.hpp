#pragma once

#include <algorithm>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// In metres.
struct CellSize {
  double across = 1;     ///< From column to column.
  double down = across;  ///< From row to row.

  [[nodiscard]] double along(Heading way) const { return way == kNorth || way == kSouth ? down : across; }
  [[nodiscard]] bool is_square() const { return across == down; }
  [[nodiscard]] double shorter() const { return std::min(across, down); }
  [[nodiscard]] double longer() const { return std::max(across, down); }

  bool operator==(const CellSize&) const = default;
};

}  // namespace kinofleet
