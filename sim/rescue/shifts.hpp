#pragma once

#include <span>
#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// One robot's move into an empty cell next to its own. Searches of joint states know nothing of time, and
/// answer with a list of these, to be made one after the other.
struct Shift {
  int robot = 0;
  Cell to = 0;
};

/// Where and when a robot is at rest after the plan.
Standing end_of(const RobotState& robot, const Plan& plan);

/// Appends the shifts, and the turns that they need, to collision-free `plans` at whose ends the robots stand
/// where the shifts begin. Robots pass each cell in the order of the list, after all that `plans` had pass
/// there. With exact timing each sets off as early as that allows, and drives straight runs in one move.
void append_shifts(const Episode& episode, std::span<const Shift> shifts, PlanTiming timing,
                   std::vector<Plan>& plans);

}  // namespace kinofleet
