#include "kinofleet/planners/coordination/options.hpp"

#include "kinofleet/planners/coordination/pbs.hpp"
#include "kinofleet/planners/coordination/pp.hpp"

namespace kinofleet {

SearchSettings read_search_settings(const Options& options, Use use, SearchSettings lifelong) {
  const bool one_shot = use == Use::one_shot;
  return {options.number("heuristic_weight", one_shot ? 1.5 : lifelong.heuristic_weight, {1, 10}),
          options.integer("step_limit", one_shot ? 1'000'000'000 : lifelong.step_limit, {1, 1e15})};
}

std::unique_ptr<Coordinator> read_coordinator(const Options& options, Use use) {
  const bool one_shot = use == Use::one_shot;
  const bool pbs = options.choice("coordinator", one_shot ? "pbs" : "pp", {"pp", "pbs"}) == "pbs";
  std::unique_ptr<Coordinator> pp;
  if (!pbs || !one_shot) {
    const auto orderings = options.integer("orderings", 2, {1, 1e6});
    const double hold = one_shot ? 0 : options.number("hold", 0.75, {0, 1});
    pp = std::make_unique<PrioritisedPlanning>(orderings, hold);
  }
  if (!pbs) return pp;
  return std::make_unique<PriorityBasedSearch>(
      options.integer("restarts", one_shot ? 1'000'000 : 1, {0, 1e9}), std::move(pp));
}

}  // namespace kinofleet
