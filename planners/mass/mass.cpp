#include "kinofleet/planners/mass/mass.hpp"

#include "kinofleet/planners/coordination/pp.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/planners/speed/bas.hpp"

namespace kinofleet {

PlannerEntry mass_planner() {
  return {[](const Options& options) {
    options.choice("speed_solver", "bas", {"bas"});
    options.choice("coordinator", "pp", {"pp"});
    const bool partial_expansion = options.flag("partial_expansion", true);
    const SearchSettings settings{options.number("heuristic_weight", 1.0, {1, 10}),
                                  options.integer("step_limit", 20'000, {1, 1e15})};
    const auto orderings = options.integer("orderings", 2, {1, 1e6});
    const Time hold = from_seconds(options.number("hold", 20, {0, 1e6}));
    return std::make_unique<CoordinatedPlanner>(
        std::make_unique<PrioritisedPlanning>(orderings, hold),
        std::make_unique<Ssipp>(std::make_unique<BinaryAccelerationSolver>(), settings, partial_expansion));
  }};
}

}  // namespace kinofleet
