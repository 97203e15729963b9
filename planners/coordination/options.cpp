#include "kinofleet/planners/coordination/options.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/planners/coordination/pbs.hpp"
#include "kinofleet/planners/coordination/pp.hpp"
#include "kinofleet/planners/paper/restarting_pp.hpp"

namespace kinofleet {
namespace {

/// A number of orderings that the config names is the only limit, unless it names the others too.
RestartingPp::Effort read_effort(const Options& options, Use use, double steps_per_second) {
  RestartingPp::Effort effort;
  const bool counts_orderings = use == Use::one_shot || !options.value("orderings").is_null();
  if (counts_orderings) effort.orderings = options.integer("orderings", 20, {1, 1e6});
  if (!counts_orderings || options.has("successes"))
    effort.successes = options.integer("successes", 20, {1, 1e6});
  const double period = options.resolved().value(Json::json_pointer("/planner/period"), 1.0);
  if (!counts_orderings || options.has("step_budget"))
    effort.steps = options.integer("step_budget", std::llround(steps_per_second * period), {1, 1e15});
  return effort;
}

}  // namespace

Variant read_variant(const Options& options) {
  return options.choice("variant", "ours", {"ours", "paper"}) == "paper" ? Variant::paper : Variant::ours;
}

SearchSettings read_search_settings(const Options& options, Use use, Variant variant,
                                    SearchSettings lifelong) {
  const SearchSettings usual = use == Use::lifelong ? lifelong : SearchSettings{1.5, 1'000'000'000};
  return {options.number("heuristic_weight", variant == Variant::paper ? 1 : usual.heuristic_weight, {1, 10}),
          options.integer("step_limit", usual.step_limit, {1, 1e15})};
}

std::unique_ptr<Coordinator> read_coordinator(const Options& options, Use use, Variant variant,
                                              double steps_per_second) {
  const bool one_shot = use == Use::one_shot;
  const bool ours = variant == Variant::ours;
  const char* const lifelong = ours ? "pp" : "pp-restarts";
  const std::string name =
      options.choice("coordinator", one_shot ? "pbs" : lifelong, {"pp", "pp-restarts", "pbs"});
  if (name == "pp-restarts")
    return std::make_unique<RestartingPp>(read_effort(options, use, steps_per_second));
  std::unique_ptr<Coordinator> pp;
  if (name == "pp" || !one_shot) {
    const auto orderings = options.integer("orderings", 2, {1, 1e6});
    const double hold = one_shot ? 0 : options.number("hold", ours ? 0.75 : 0, {0, 1});
    pp = std::make_unique<PrioritisedPlanning>(orderings, hold, one_shot || options.flag("urgency", ours));
  }
  if (name == "pp") return pp;
  return std::make_unique<PriorityBasedSearch>(
      options.integer("restarts", one_shot ? 1'000'000 : 1, {0, 1e9}), std::move(pp));
}

std::unique_ptr<Planner> read_coordinated_planner(const Options& options, Use use, Variant variant,
                                                  std::unique_ptr<RobotSearch> search,
                                                  double steps_per_second) {
  const bool keeps_clear = use == Use::one_shot || options.flag("keep_clear", variant == Variant::ours);
  return std::make_unique<CoordinatedPlanner>(read_coordinator(options, use, variant, steps_per_second),
                                              std::move(search), keeps_clear);
}

}  // namespace kinofleet
