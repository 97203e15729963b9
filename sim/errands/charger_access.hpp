#pragma once

#include <span>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"

// What robots on chargers keep others from. A charger in a niche is in nobody's way, but one in a lane is.

namespace kinofleet {

struct ChargersInTheWay {
  std::vector<Cell> blocking_each_other;  ///< Those that lie behind others, and the ones before them.
  std::vector<Cell> blocking_ways;        ///< Those that lie before other cells, with no way round.

  [[nodiscard]] bool empty() const { return blocking_each_other.empty() && blocking_ways.empty(); }
};

/// With robots on all of them.
ChargersInTheWay find_chargers_in_the_way(const Grid& grid, const std::vector<Cell>& chargers,
                                          bool with_shelves);

/// By cell: whether an empty robot can get there from `from` without entering one of `taken`.
std::vector<bool> cells_in_reach(const Grid& grid, Cell from, std::span<const Cell> taken);

/// The cells from this one on to where robots can first pass each other.
std::vector<Cell> dead_end_at(const Grid& grid, Cell end);

}  // namespace kinofleet
