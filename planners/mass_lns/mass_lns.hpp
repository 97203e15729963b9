#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// Anytime MASS: every robot always holds a valid plan, improved by group repair under learnt traffic
/// guidance.
PlannerEntry mass_lns_planner();

}  // namespace kinofleet
