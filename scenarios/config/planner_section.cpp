#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

std::vector<std::string> keys_of(const PlannerEntry& entry) {
  const Options none(Json::object(), "");
  try {
    entry.make(none);
  } catch (
      const InputError&) {  // NOLINT(bugprone-empty-catch): it lacks a required key, and has asked for it
  }
  return none.known_keys();
}

/// One config often serves several planners, so another planner's key is no error.
void pass_over_foreign_keys(const Options& options, const std::string& name, const Loading& loading) {
  for (const auto& [other, entry] : loading.registry.planners) {
    for (const std::string& key : keys_of(entry)) {
      if (!options.has(key) || std::ranges::count(options.known_keys(), key) > 0) continue;
      options.value(key);
      loading.warnings.push_back(fmt::format("planner.{} has no effect on {}", key, name));
    }
  }
}

}  // namespace

ChosenPlanner read_planner(const Options& options, const Loading& loading) {
  ChosenPlanner chosen;
  chosen.name = options.choice("name", "mass", names_in(loading.registry.planners));
  const PlannerEntry& entry = loading.registry.planners.at(chosen.name);
  const double period = options.number("period", entry.period, {0.01, 1e6});
  const double window = options.number("window", std::max(entry.window, period), {0.01, 1e6});
  if (window < period) {
    options.refuse("window", fmt::format("{} s is shorter than the period of {} s", window, period));
  }
  chosen.period = from_seconds(period);
  chosen.window = from_seconds(window);
  chosen.planner = entry.make(options);
  pass_over_foreign_keys(options, chosen.name, loading);
  return chosen;
}

}  // namespace kinofleet
