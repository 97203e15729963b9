#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

std::vector<std::string> keys_of(const PlannerEntry& entry) {
  const Options none(Json::object(), "");
  try {
    if (entry.make_one_shot) entry.make_one_shot(none);
    if (entry.make) entry.make(none);
  } catch (const InputError&) {
    return none.known_keys();  // It lacks a required key, and has asked for it.
  }
  return none.known_keys();
}

/// One config often serves several planners, so another planner's key is no error.
void pass_over_foreign_keys(const Options& options, const std::string& name, const Loading& loading) {
  for (const auto& [other, entry] : loading.registry.planners) {
    for (const std::string& key : keys_of(entry)) {
      if (!options.has(key) || std::ranges::count(options.known_keys(), key) > 0) continue;
      options.value(key);
      loading.warnings.push_back(
          fmt::format("planner.{} has no effect on {} with these settings", key, name));
    }
  }
}

std::string read_name(const Options& options, const Loading& loading) {
  return options.choice("name", "mass", names_in(loading.registry.planners));
}

}  // namespace

void read_schedule(Scenario& scenario, const Options& options, const Loading& loading) {
  const PlannerEntry& entry = loading.registry.planners.at(read_name(options, loading));
  const double period = options.number("period", entry.period, {0.01, 1e6});
  // Stays at pick stations are guesses, so plans for much later cost time and are then void.
  const double usual = scenario.orders() != nullptr ? std::min(entry.window, 20.0) : entry.window;
  const double window = options.number("window", std::max(usual, period), {0.01, 1e6});
  if (window < period) {
    options.refuse("window", fmt::format("{} s is shorter than the period of {} s", window, period));
  }
  scenario.period = from_seconds(period);
  scenario.window = from_seconds(window);
  scenario.rescue = options.flag("rescue", entry.rescue);
}

void read_planner(Loaded& loaded, const Options& options, const Grid& grid,
                  PlannerEntry::Factory PlannerEntry::*factory, const Loading& loading) {
  loaded.planner_name = read_name(options, loading);
  const PlannerEntry::Factory& make = loading.registry.planners.at(loaded.planner_name).*factory;
  if (!make) {
    const bool one_shot = factory == &PlannerEntry::make_one_shot;
    std::vector<std::string> able;
    for (const auto& [name, entry] : loading.registry.planners) {
      if (entry.*factory) able.push_back(name);
    }
    options.refuse("name", fmt::format("{} cannot do {} planning; these can: {}", loaded.planner_name,
                                       one_shot ? "one-shot" : "lifelong", fmt::join(able, ", ")));
  }
  if (!options.flag("one_way", loading.registry.planners.at(loaded.planner_name).one_way) &&
      grid.has_closed_ways()) {
    options.refuse("name", fmt::format("this floor has one-way lanes, and {} has not declared that it obeys "
                                       "them; if it does, set planner.one_way to true",
                                       loaded.planner_name));
  }
  loaded.planner = make(options);
  for (const auto& file : loaded.planner->input_files()) loading.input_files.push_back(file);
  pass_over_foreign_keys(options, loaded.planner_name, loading);
}

}  // namespace kinofleet
