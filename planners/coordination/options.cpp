#include "kinofleet/planners/coordination/options.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/planners/coordination/pbs.hpp"
#include "kinofleet/planners/coordination/pp.hpp"
#include "kinofleet/planners/coordination/restarting_pp.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

/// A number of orderings that the config names is the only limit, unless it names the others too.
RestartingPp::Effort read_effort(const Options& options, Use use, double steps_per_second) {
  RestartingPp::Effort effort;
  const bool counts_orderings = use == Use::one_shot || !options.value("orderings").is_null();
  if (counts_orderings) effort.orderings = keys::integer(options, "planner.orderings", 20);
  if (!counts_orderings || options.has("successes"))
    effort.successes = keys::integer(options, "planner.successes");
  const double period = options.resolved().value(Json::json_pointer("/planner/period"), 1.0);
  if (!counts_orderings || options.has("step_budget"))
    effort.steps = keys::integer(options, "planner.step_budget", std::llround(steps_per_second * period));
  return effort;
}

}  // namespace

Variant read_variant(const Options& options) {
  return keys::choice(options, "planner.variant") == "paper" ? Variant::paper : Variant::ours;
}

bool read_departure(const Options& options, const std::string& name, Variant variant) {
  return variant == Variant::paper ? keys::flag(options, name, false) : keys::flag(options, name);
}

SearchSettings read_search_settings(const Options& options, Use use, Variant variant,
                                    std::optional<SearchSettings> lifelong) {
  const auto usual = use == Use::lifelong ? lifelong : kOneShotSearch;
  const bool takes_shortcuts = use == Use::lifelong && variant == Variant::ours;
  if (!usual)
    return {keys::number(options, "planner.heuristic_weight"), keys::integer(options, "planner.step_limit"),
            takes_shortcuts};
  return {keys::number(options, "planner.heuristic_weight",
                       variant == Variant::paper ? 1 : usual->heuristic_weight),
          keys::integer(options, "planner.step_limit", usual->step_limit), takes_shortcuts};
}

std::unique_ptr<Coordinator> read_coordinator(const Options& options, Use use, Variant variant,
                                              double steps_per_second) {
  const bool one_shot = use == Use::one_shot;
  const bool ours = variant == Variant::ours;
  const char* const lifelong = ours ? nullptr : "pp-restarts";
  const std::string name = keys::choice(options, "planner.coordinator", one_shot ? "pbs" : lifelong);
  if (name == "pp-restarts")
    return std::make_unique<RestartingPp>(read_effort(options, use, steps_per_second));
  std::unique_ptr<Coordinator> pp;
  if (name == "pp" || !one_shot) {
    const auto orderings = keys::integer(options, "planner.orderings");
    const double hold =
        one_shot ? 0 : keys::number(options, "planner.hold", ours ? std::nullopt : std::optional(0.0));
    pp = std::make_unique<PrioritisedPlanning>(
        orderings, hold, one_shot || read_departure(options, "planner.urgency", variant));
  }
  if (name == "pp") return pp;
  return std::make_unique<PriorityBasedSearch>(
      keys::integer(options, "planner.restarts",
                    one_shot ? std::optional<std::int64_t>(1'000'000) : std::nullopt),
      std::move(pp));
}

std::unique_ptr<Planner> read_coordinated_planner(const Options& options, Use use, Variant variant,
                                                  std::unique_ptr<RobotSearch> search,
                                                  double steps_per_second) {
  const bool keeps_clear = use == Use::one_shot || read_departure(options, "planner.keep_clear", variant);
  return std::make_unique<CoordinatedPlanner>(read_coordinator(options, use, variant, steps_per_second),
                                              std::move(search), keeps_clear);
}

}  // namespace kinofleet
