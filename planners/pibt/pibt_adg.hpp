#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// Turn-aware PIBT with traffic guidance, executed through a dependency graph. It searches nothing, and so
/// suits floors that are too dense, or fleets too large, for the others. `table_budget` is as for
/// Navigation, and by default follows from the machine.
PlannerEntry pibt_adg_planner(std::optional<std::size_t> table_budget = std::nullopt);

}  // namespace kinofleet
