#include <fmt/format.h>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/dispatch/charger_access.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

Battery read_battery(const Options& options) {
  const auto read = [&](const std::string& key) { return keys::number(options, "battery." + key); };
  const Battery battery{read("capacity"), read("standing"), read("driving"), read("loaded"),
                        read("charging"), read("go_at"),    read("leave_at")};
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
  for (const Cell charger : chargers) {
    if (!site.reachable[charger])
      site.floor.refuse(charger,
                        fmt::format("robots cannot reach the charger at {}", site.floor.grid.name(charger)));
  }
  return chargers;
}

/// Evenly between `leave_at` and `go_at`, as in a fleet that has long been at work. With no charger, all are
/// full.
std::vector<double> start_levels(const Power& power, const Scenario& scenario) {
  const Battery& battery = power.battery;
  std::vector levels(scenario.starts.size(), battery.capacity);
  if (power.chargers.empty()) return levels;
  const double step = (battery.leave_at - battery.go_at) / static_cast<double>(levels.size());
  for (int robot = 0; double& level : levels) level *= battery.leave_at - step * (robot++ + 0.5);
  Random(scenario.seed, Stream::batteries).shuffle(levels);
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
  const Battery& battery = power.battery;
  const double draw = battery.working_draw(scenario.tasks.carries_shelves);
  // A robot draws nothing while it charges.
  const double demand =
      static_cast<double>(scenario.starts.size()) * draw * battery.charging / (draw + battery.charging);
  const double supply = static_cast<double>(power.chargers.size()) * battery.charging;
  if (!power.chargers.empty() && demand > supply) {
    loading.warnings.push_back(
        fmt::format("the chargers cannot keep up with a busy fleet: they give {:.0f} W, and {} robots on the "
                    "move draw {:.0f} W",
                    supply, scenario.starts.size(), demand));
  }
  if (const Time life = time_for(battery.capacity, draw);
      power.chargers.empty() && life < scenario.duration) {
    loading.warnings.push_back(
        fmt::format("there is no charger (C), and on the move a battery lasts {:.0f} s of the run's {:.0f} s",
                    to_seconds(life), to_seconds(scenario.duration)));
  }
}

}  // namespace

Power read_power(const Site& site, const Options& options, const Scenario& scenario, const Loading& loading) {
  Power power{read_battery(options), read_chargers(site, options), {}};
  power.levels = start_levels(power, scenario);
  warn_of_shortage(power, scenario, loading);
  warn_of_chargers_in_the_way(power, scenario, loading);
  return power;
}

}  // namespace kinofleet
