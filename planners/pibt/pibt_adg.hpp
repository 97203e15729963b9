#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// Turn-aware PIBT with traffic guidance, executed through a dependency graph. It searches nothing, and so
/// suits floors that are too dense, or fleets too large, for the others.
PlannerEntry pibt_adg_planner();

}  // namespace kinofleet
