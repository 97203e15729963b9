#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/engine/keys.hpp"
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
  std::vector<std::string> known = keys::in_section("planner");
  for (const auto& [other, entry] : loading.registry.planners)
    std::ranges::copy(keys_of(entry), std::back_inserter(known));
  for (const std::string& key : known) {
    if (!options.has(key) || std::ranges::count(options.known_keys(), key) > 0) continue;
    options.value(key);
    loading.warnings.push_back(fmt::format("planner.{} has no effect on {} with these settings", key, name));
  }
}

Driving read_driving(const Options& options) {
  Driving driving{.waits_for_cut = keys::flag(options, "planner.wait_for_cut")};
  if (keys::number_unless_word(options, "planner.merge_steps"))
    driving.longest_run = static_cast<int>(keys::integer(options, "planner.merge_steps", 1));
  return driving;
}

std::string read_name(const Options& options, const Loading& loading) {
  return keys::choice_among(options, "planner.name", names_in(loading.registry.planners));
}

/// Seconds. Stays at pick stations are guesses, so plans for much later cost time and are then void. So are
/// they in a very large fleet, which cannot afford to repair them.
double usual_window(const Scenario& scenario, const PlannerEntry& entry) {
  constexpr double kUnsureWindow = 20;
  constexpr double kLargeFleet = 2000;  // The window shrinks evenly from here,
  constexpr double kHugeFleet = 3000;   // to here.
  const double largeness =
      (static_cast<double>(scenario.starts.size()) - kLargeFleet) / (kHugeFleet - kLargeFleet);
  return std::lerp(entry.window, std::min(entry.window, kUnsureWindow),
                   scenario.orders() != nullptr ? 1 : std::clamp(largeness, 0.0, 1.0));
}

void read_schedule(Scenario& scenario, const Options& options, const PlannerEntry& entry) {
  const double period = keys::number(options, "planner.period", entry.period);
  const double usual = usual_window(scenario, entry);
  const double window = keys::number(options, "planner.window", std::max(usual, period));
  if (window < period) {
    options.refuse("window", fmt::format("{} s is shorter than the period of {} s", window, period));
  }
  scenario.period = from_seconds(period);
  scenario.window = from_seconds(window);
}

/// Of a planner that times its own plans. The engine drives all others.
void require_fleet_abilities(const Loaded& loaded, const Options& options, const Fleet& fleet) {
  const Abilities abilities = loaded.planner->abilities();
  const bool is_timed = abilities.timing == PlanTiming::exact;
  const auto require = [&](const std::string& key, bool is_declared, bool is_needed, const char* what) {
    if (!keys::flag(options, "planner." + key, is_declared) && is_needed && is_timed)
      options.refuse("name", fmt::format("{}, and {} has not declared that its timed plans allow for that; "
                                         "if they do, set planner.{} to true",
                                         what, loaded.planner_name, key));
  };
  require("kinds", abilities.kinds, fleet.models.size() > 1, "the kinds of robot differ in their limits");
  require("zones", abilities.zones, fleet.is_slowed(), "this floor has slow zones");
  const bool is_rectangular = !fleet.models[0][0].cell_sizes().is_square();
  require("rectangular", abilities.rectangular, is_rectangular, "the cells are not square");
  if (is_rectangular && options.resolved()["planner"].contains("primitives"))
    options.refuse("name", loaded.planner_name +
                               " needs square cells, as it has one set of motion primitives for both axes");
  for (const auto& [key, able] : {std::pair("speed_solver", "bas"), std::pair("primitives", "extended")}) {
    const Json chosen = options.resolved()["planner"].value(key, Json(able));
    if (fleet.is_slowed() && chosen != able)
      options.refuse(key, fmt::format(R"({} with {} cannot drive through zones; use "{}")",
                                      loaded.planner_name, chosen.dump(), able));
  }
}

/// Sets the planner and its name. `factory` picks the lifelong or the one-shot one.
void make_planner(Loaded& loaded, const Options& options, const World& world,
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
  loaded.planner = {make(options), "the planner " + loaded.planner_name};
  const bool is_declared =
      loaded.planner->abilities().one_way || loading.registry.planners.at(loaded.planner_name).one_way;
  if (!keys::flag(options, "planner.one_way", is_declared) && world.grid().has_closed_ways()) {
    options.refuse("name", fmt::format("this floor has one-way lanes, and {} has not declared that it obeys "
                                       "them; if it does, set planner.one_way to true",
                                       loaded.planner_name));
  }
  require_fleet_abilities(loaded, options, world.fleet());
  for (const auto& file : loaded.planner->input_files()) loading.input_files.push_back(file);
}

}  // namespace

void read_planner(LoadedConfig& loaded, const FloorPlan& floor, const Options& options,
                  const Loading& loading) {
  Scenario& scenario = loaded.scenario;
  const PlannerEntry& entry = loading.registry.planners.at(read_name(options, loading));
  read_schedule(scenario, options, entry);
  make_planner(loaded, options, *scenario.world, &PlannerEntry::make, loading);
  const bool is_published = options.resolved()["planner"].value("variant", Json()) == "paper";
  scenario.rescue = keys::flag(options, "planner.rescue", entry.rescue && !is_published);
  if (loaded.planner->abilities().timing == PlanTiming::order_only) scenario.driving = read_driving(options);
  if (loaded.planner->abilities().tolls) read_tolls(scenario, floor, options, loading);
  pass_over_foreign_keys(options, loaded.planner_name, loading);
}

void read_planner(LoadedInstance& loaded, const Options& options, const Loading& loading) {
  make_planner(loaded, options, *loaded.instance.world, &PlannerEntry::make_one_shot, loading);
  pass_over_foreign_keys(options, loaded.planner_name, loading);
}

void drop_keys_of_replaced_planner(Json& config, const Json& original, const Registry& registry) {
  const Json::json_pointer name("/planner/name");
  const auto keys_in = [&](const Json& file) -> std::vector<std::string> {
    if (!file.contains(name) || !file[name].is_string() || !registry.planners.contains(file[name])) return {};
    return keys_of(registry.planners.at(file[name]));
  };
  const std::vector<std::string> kept = keys_in(config);
  for (const std::string& key : kept.empty() ? kept : keys_in(original)) {
    Json& planner = config["planner"];
    if (std::ranges::count(kept, key) == 0 &&
        planner.value(key, Json()) == original["planner"].value(key, Json()))
      planner.erase(key);
  }
}

}  // namespace kinofleet
