#include "kinofleet/planners/pp_adg/pp_adg.hpp"

#include "kinofleet/planners/coordination/options.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/planners/unit_steps/unit_step_planner.hpp"

namespace kinofleet {

/// On unit steps SSIPP with BAS is plain SIPP, so this planner and MASS get every mend to PP alike. A step
/// holds the cell that it leaves as well as the one that it enters, so no plan rotates robots round a loop.
PlannerEntry pp_adg_planner() {
  return {[](const Options& options) {
    constexpr double kStepsPerSecond = 16e6;  // Measured as kUsualStepsPerSecond was.
    const Variant variant = read_variant(options);
    const bool turn_aware = read_departure(options, "planner.turn_aware", variant);
    auto sipp = std::make_unique<Ssipp>(std::make_unique<BinaryAccelerationSolver>(),
                                        read_search_settings(options, Use::lifelong, variant));
    return std::make_unique<UnitStepPlanner>(
        read_coordinated_planner(options, Use::lifelong, variant, std::move(sipp), kStepsPerSecond),
        turn_aware);
  }};
}

}  // namespace kinofleet
