#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// The paper's baseline: rolling-horizon PP with SIPP on unit steps, executed through a dependency graph.
/// See Varambally, Li and Koenig, "Which MAPF Model Works Best for Automated Warehousing?".
PlannerEntry pp_adg_planner();

}  // namespace kinofleet
