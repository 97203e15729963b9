#include "kinofleet/tools/run/battery_result.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/record/trace_json.hpp"

namespace kinofleet {
namespace {

void add_flat_robots(Json& result, const BatteryTally& tally, const Scenario& scenario) {
  const Grid& grid = scenario.world->grid();
  constexpr std::size_t kMostNamed = 8;
  Json& list = result["battery"]["flat_robots"] = Json::array();
  for (const auto& [robot, time, cell, cause] : tally.flat) {
    list.push_back(
        {{"robot", robot}, {"time", to_seconds(time)}, {"at", cell_json(grid, cell)}, {"cause", cause}});
    if (list.size() > kMostNamed) continue;
    result["warnings"].push_back(fmt::format("robot {} ran flat at {}, and stopped for good at {}: {}", robot,
                                             name_of_time(scenario.clock, time), grid.name(cell), cause));
  }
  if (list.size() > kMostNamed)
    result["warnings"].push_back(fmt::format("{} robots ran flat in all", list.size()));
}

/// A run can live on the charge that its robots start with. This asks how it would do if all that it drew had
/// to be put back.
void add_energy_balance(Json& battery, const Metrics& metrics, const Scenario& scenario) {
  const Power& power = *scenario.power;
  double charged = 0;        // Seconds on chargers,
  double owed = 0;           // and those that would bring all robots back to their first levels.
  double idle = 0;           // Seconds in which robots could have charged without any loss.
  double standing_load = 0;  // The chargers that a fleet at rest keeps busy.
  for (int robot = 0; robot < std::ssize(metrics.robots); ++robot) {
    const Battery& own = power.of(robot);
    charged += to_seconds(metrics.robots[robot].charging);
    owed += 3600 * (power.levels[robot] - metrics.battery->levels[robot]) / own.charging;
    idle += to_seconds(metrics.robots[robot].idle);
    standing_load += own.standing / own.charging;
  }
  const auto chargers = static_cast<double>(power.chargers.size());
  const double seconds = to_seconds(scenario.duration);
  const double needed = charged + owed;
  // After a day's work the chargers have the night.
  const OrderSetup* orders = scenario.orders();
  const bool is_a_day =
      scenario.clock || (orders != nullptr ? orders->source.has_value() : !scenario.tasks.is_endless);
  const double supply = chargers * (is_a_day ? std::max(seconds, to_seconds(kDay)) : seconds);
  const bool do_chargers_keep_up = needed <= supply;
  double share = do_chargers_keep_up ? 1 : supply / needed;
  if (!is_a_day) {
    // Robots that wait for a charger go on drawing.
    if (!do_chargers_keep_up && chargers > standing_load)
      share = (chargers - standing_load) / (needed / seconds - standing_load);
    const double time_off = std::max(0.0, owed - idle) / static_cast<double>(metrics.robots.size());
    share = std::min(!do_chargers_keep_up && chargers <= standing_load ? 0 : share,
                     seconds / (seconds + time_off));
  }
  battery["chargers_keep_up"] = do_chargers_keep_up;
  battery["sustainable_share"] = share;
}

}  // namespace

void add_battery(Json& result, const Metrics& metrics, const Scenario& scenario) {
  if (!metrics.battery || !scenario.power) return;
  const BatteryTally& tally = *metrics.battery;
  const Grid& grid = scenario.world->grid();
  const FleetTally& measured = metrics.measured();
  const double duration = measured.seconds();
  const auto energy_for_each = [&](std::int64_t count) {
    return count == 0 ? Json() : Json(tally.watt_hours / static_cast<double>(count));
  };
  Json& battery = result["battery"] = {
      {"charging_share", result["time_shares"]["charging"]},
      {"waiting_share", to_seconds(tally.waiting) / duration / static_cast<double>(metrics.robots.size())},
      {"lowest", tally.lowest_share},
      {"lowest_watt_hours", tally.lowest},
      {"watt_hours", tally.watt_hours},
      {"watt_hours_per_task", energy_for_each(std::ssize(metrics.task_times))},
      {"tasks_too_long", tally.tasks_too_long},
      {"tasks_broken_off", tally.tasks_broken_off},
      {"chargers", Json::array()}};
  if (metrics.orders) battery["watt_hours_per_unit"] = energy_for_each(metrics.orders->units());
  add_energy_balance(battery, metrics, scenario);
  for (const Cell charger : scenario.power->chargers) {
    const auto used = measured.charging_by_cell.find(charger);
    battery["chargers"].push_back(
        {{"at", cell_json(grid, charger)},
         {"utilisation", used == measured.charging_by_cell.end() ? 0 : to_seconds(used->second) / duration}});
  }
  for (std::size_t robot = 0; robot < tally.levels.size(); ++robot)
    result["robots"][robot]["charge"] = tally.levels[robot];
  add_flat_robots(result, tally, scenario);
  if (tally.tasks_too_long > 0) {
    result["warnings"].push_back(fmt::format(
        "{} tasks were given up, as a full battery would not last for them with a margin for traffic",
        tally.tasks_too_long));
  }
}

}  // namespace kinofleet
