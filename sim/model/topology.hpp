#pragma once

#include <vector>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// A number for each cell, equal where one can be reached from the other; -1 where the robot cannot pass.
std::vector<int> label_regions(const Grid& grid, bool loaded);

/// The cells where a robot that stays would wall others in: stations, the cells next to them, and dead ends.
std::vector<bool> find_keep_clear_cells(const Grid& grid);

}  // namespace kinofleet
