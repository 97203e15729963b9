#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

struct StartAndGoal {
  Cell start = 0;
  Cell goal = 0;
};

/// The first `count` lines of a MovingAI scenario. Each must be a trip that a robot can make on this grid,
/// with a start and a goal of its own.
std::vector<StartAndGoal> parse_scen(std::string_view text, const std::string& name, const Grid& grid,
                                     int count);

}  // namespace kinofleet
