#include "kinofleet/planners/pp_adg/pp_adg.hpp"

#include "kinofleet/planners/coordination/options.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/planners/unit_steps/unit_step_planner.hpp"

namespace kinofleet {

/// On unit steps SSIPP with BAS is plain SIPP, so this planner and MASS get every mend to PP alike. A step
/// holds the cell that it leaves as well as the one that it enters, so no plan rotates robots round a loop.
PlannerEntry pp_adg_planner() {
  return {[](const Options& options) {
    const bool turn_aware = options.flag("turn_aware", true);
    auto coordinator = read_coordinator(options, Use::lifelong);
    auto sipp = std::make_unique<Ssipp>(std::make_unique<BinaryAccelerationSolver>(),
                                        read_search_settings(options, Use::lifelong));
    return std::make_unique<UnitStepPlanner>(
        std::make_unique<CoordinatedPlanner>(std::move(coordinator), std::move(sipp)), turn_aware);
  }};
}

}  // namespace kinofleet
