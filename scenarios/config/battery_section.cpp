#include <numeric>

#include <fmt/format.h>

#include "kinofleet/scenarios/config/floor_faults.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/errands/charger_access.hpp"

namespace kinofleet {
namespace {

Battery read_battery(const Options& options, const std::optional<Battery>& usual) {
  const auto read = [&](const std::string& key, double Battery::*value) {
    return keys::number(options, "battery." + key, usual ? std::optional(*usual.*value) : std::nullopt);
  };
  const Battery battery{read("capacity", &Battery::capacity), read("standing", &Battery::standing),
                        read("driving", &Battery::driving),   read("loaded", &Battery::loaded),
                        read("charging", &Battery::charging), read("go_at", &Battery::go_at),
                        read("leave_at", &Battery::leave_at)};
  if (battery.leave_at <= battery.go_at) {
    options.refuse(options.has("leave_at") ? "leave_at" : "go_at",
                   fmt::format("leave_at, {}, must be above go_at, {}", battery.leave_at, battery.go_at));
  }
  return battery;
}

std::vector<Cell> read_chargers(const Site& site, const Options& options) {
  std::vector<Cell> chargers = site.floor.grid.cells_of(Terrain::charger);
  const auto count = keys::integer(options, "battery.chargers", std::ssize(chargers));
  if (count > std::ssize(chargers))
    options.refuse("chargers", fmt::format("{} has only {} chargers (C)", site.floor.name, chargers.size()));
  chargers.resize(count);
  refuse_if_any(site.floor, reach_faults(site.floor, site.reachable, chargers, "charger at"));
  return chargers;
}

/// Evenly between `leave_at` and `go_at`, as in a fleet that has long been at work. With no charger, all are
/// full.
std::vector<double> start_levels(const Power& power, const Scenario& scenario) {
  std::vector<int> places(scenario.starts.size());
  std::iota(places.begin(), places.end(), 0);
  Random(scenario.seed, Stream::batteries).shuffle(places);
  std::vector<double> levels(places.size());
  for (int robot = 0; robot < std::ssize(levels); ++robot) {
    const Battery& battery = power.of(robot);
    const double step = (battery.leave_at - battery.go_at) / static_cast<double>(levels.size());
    levels[robot] =
        battery.capacity * (power.chargers.empty() ? 1 : battery.leave_at - step * (places[robot] + 0.5));
  }
  return levels;
}

std::string names_of(const Grid& grid, std::span<const Cell> cells) {
  constexpr std::size_t kMostNamed = 8;
  std::vector<std::string> names;
  for (const Cell cell : cells.first(std::min(cells.size(), kMostNamed))) names.push_back(grid.name(cell));
  return fmt::format("{}{}", fmt::join(names, ", "), cells.size() > names.size() ? " and more" : "");
}

void warn_of_chargers_in_the_way(const Power& power, const Scenario& scenario, const Loading& loading) {
  const Grid& grid = scenario.world->grid();
  const auto [blocking_each_other, blocking_ways] =
      find_chargers_in_the_way(grid, power.chargers, scenario.tasks.carries_shelves);
  if (!blocking_each_other.empty()) {
    loading.warnings.push_back(
        fmt::format("the chargers at {} block each other, so they give less than their number promises, and "
                    "robots may run flat",
                    names_of(grid, blocking_each_other)));
  }
  if (!blocking_ways.empty()) {
    loading.warnings.push_back(
        fmt::format("robots on the chargers at {} block the only way to a part of the floor, so others wait, "
                    "and may run flat",
                    names_of(grid, blocking_ways)));
  }
}

void warn_of_shortage(const Power& power, const Scenario& scenario, const Loading& loading) {
  double demand = 0;
  double chargers_needed = 0;
  Time life = kForever;
  for (int robot = 0; robot < std::ssize(scenario.starts); ++robot) {
    const Battery& battery = power.of(robot);
    const double draw = battery.working_draw(scenario.tasks.carries_shelves);
    // A robot draws nothing while it charges.
    demand += draw * battery.charging / (draw + battery.charging);
    chargers_needed += draw / (draw + battery.charging);
    life = std::min(life, time_for(battery.capacity, draw));
  }
  const double supply =
      demand == 0 ? 0 : static_cast<double>(power.chargers.size()) * demand / chargers_needed;
  if (!power.chargers.empty() && demand > supply) {
    loading.warnings.push_back(
        fmt::format("the chargers cannot keep up with a busy fleet: they give {:.0f} W, and {} robots on the "
                    "move draw {:.0f} W",
                    supply, scenario.starts.size(), demand));
  }
  if (power.chargers.empty() && life < scenario.duration) {
    loading.warnings.push_back(
        fmt::format("there is no charger (C), and on the move a battery lasts {:.0f} s of the run's {:.0f} s",
                    to_seconds(life), to_seconds(scenario.duration)));
  }
}

}  // namespace

std::optional<Power> read_power(const Site& site, const Options& config, const Scenario& scenario,
                                const Loading& loading) {
  const std::vector<Options> kinds = config.section("robots").sections("kinds");
  if (!config.has("battery") &&
      std::ranges::none_of(kinds, [](const Options& kind) { return kind.has("battery"); }))
    return std::nullopt;
  const Options options = config.section("battery");
  Power power{read_battery(options, std::nullopt), read_chargers(site, options), {}};
  for (std::size_t index = 0; const Fleet::Kind& kind : scenario.world->fleet().kinds) {
    const Options& entry = kinds[index++];
    if (!config.has("battery") && !entry.has("battery"))
      loading.warnings.push_back(fmt::format(
          "the kind \"{}\" names no battery while another does, so it has the default one", kind.name));
    power.own.insert(power.own.end(), kind.count, read_battery(entry.section("battery"), power.battery));
  }
  power.levels = start_levels(power, scenario);
  warn_of_shortage(power, scenario, loading);
  warn_of_chargers_in_the_way(power, scenario, loading);
  return power;
}

}  // namespace kinofleet
