#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// Turn-aware PIBT with traffic guidance, executed through a dependency graph. It searches nothing, and so
/// costs next to nothing.
PlannerEntry pibt_adg_planner();

}  // namespace kinofleet
