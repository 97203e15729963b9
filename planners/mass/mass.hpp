#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// MASS: a coordinator, SSIPP and a speed solver.
PlannerEntry mass_planner();

}  // namespace kinofleet
