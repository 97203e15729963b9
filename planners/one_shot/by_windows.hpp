#pragma once

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// Drives a one-shot fleet towards its goals with a lifelong planner and the last resort, a window at a time.
/// Returns collision-free plans. They stop short of some goals if robots cease to arrive, or once the sum of
/// arrival times is bound to pass `cost_to_beat`.
std::vector<Plan> plan_by_windows(const Episode& problem, Planner& planner, Time cost_to_beat);

}  // namespace kinofleet
