#pragma once

#include <array>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// Gives each straight stretch of floor a usual direction, opposite to that of the nearest one beside it.
/// By cell and heading: whether that heading goes against it.
std::vector<std::array<bool, 4>> find_unusual_ways(const Grid& grid);

}  // namespace kinofleet
