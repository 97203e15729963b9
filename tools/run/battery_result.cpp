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
