#pragma once

#include <limits>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// A number for each cell, equal where one can be reached from the other; -1 where the robot cannot pass.
std::vector<int> label_regions(const Grid& grid, bool loaded);

/// The number of the region with the most cells.
int largest_region(const std::vector<int>& regions);

/// Dead ends are found by peeling off cells with one way out. By cell: in which round, counted from 1, so
/// that the number rises towards the exit; kNoDeadEnd for the cells that remain.
std::vector<int> peel_dead_ends(const Grid& grid, bool loaded);
inline constexpr int kNoDeadEnd = std::numeric_limits<int>::max();

/// The cells where a robot that stays would wall others in: stations, the cells next to them, and dead ends.
std::vector<bool> find_keep_clear_cells(const Grid& grid);

}  // namespace kinofleet
