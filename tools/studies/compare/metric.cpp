#include "kinofleet/tools/studies/compare/metric.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "kinofleet/tools/run/per_goal.hpp"

namespace kinofleet {

std::string Metric::section() const {
  const std::string first = key.substr(0, key.find('.'));
  return first == "orders" || first == "battery" ? first : "";
}

const std::vector<Metric>& all_metrics() {
  static const std::vector<Metric> metrics = [] {
    std::vector<Metric> list = {
        {"throughput", "goals/s", 3, false, "Throughput (goals/s)"},
        {"goals", "goals"},
        {"tasks_completed", "tasks"},
        {"tasks_per_hour", "tasks/h", 0, false, "Tasks per hour"},
        {"idle_share", "idle share", 3, true},
        {"longest_without_goal", "longest without a goal (s)", 0, true},
        {"rescues", "rescues", 1, true},
        {"timing.cpu_seconds", "CPU (s)", 1, true, "CPU time of a run (s)"},
        {"orders.units_per_hour", "units/h", 0, false, "Units per hour"},
        {"orders.lines_per_hour", "lines/h", 0, false, "Lines per hour"},
        {"orders.orders_per_hour", "orders/h", 0, false, "Orders per hour"},
        {"orders.units", "units"},
        {"orders.lines", "lines"},
        {"orders.completed", "orders"},
        {"orders.ceiling", "ceiling (units/h)"},
        {"orders.pile_on", "pile-on", 2, false, "Pile-on (units per shelf visit)"},
        {"orders.picker_busy", "pickers busy", 2, false, "Busy share of pickers' time"},
        {"orders.metres_per_unit", "m/unit", 1, true, "Distance per unit (m)"},
        {"orders.late_share", "share late", 3, true, "Share of orders late"},
        {"orders.late", "late orders", 1, true},
        {"orders.last_completed", "last order done (s)", 0, true},
        {"orders.waiting_for_stock", "waiting for stock", 1, true},
        {"orders.unfinished", "unfinished", 1, true},
        {"battery.charging_share", "share charging", 3, true},
        {"battery.waiting_share", "share waiting to charge", 3, true},
        {"battery.lowest", "lowest level", 2},
        {"battery.watt_hours", "Wh", 0, true, "Energy (Wh)"},
        {"battery.watt_hours_per_task", "Wh/task", 2, true, "Energy per task (Wh)"},
        {"battery.watt_hours_per_unit", "Wh/unit", 2, true, "Energy per unit (Wh)"}};
    list.push_back({"per_goal.metres", "m/goal", 1, true, "Distance per goal (m)"});
    for (const std::string count : {"stops", "turns"})
      list.push_back({"per_goal." + count, count + " per goal", 1, true});
    for (const auto& [part, words] : kPartsOfGoal)
      list.push_back({fmt::format("per_goal.seconds.{}", part), fmt::format("{} (s/goal)", words), 1, true});
    for (const auto& [key, what] :
         {std::pair{"task_seconds", "task"}, std::pair{"task_seconds_from_release", "release to end"},
          std::pair{"orders.order_seconds", "order"}}) {
      for (const char* part : {"mean", "p50", "p90", "p95", "p99", "max"})
        list.push_back(
            {fmt::format("{}.{}", key, part), fmt::format("{} time, {} (s)", what, part), 0, true});
    }
    return list;
  }();
  return metrics;
}

const Metric* find_metric(const std::string& key) {
  const auto found = std::ranges::find(all_metrics(), key, &Metric::key);
  return found == all_metrics().end() ? nullptr : &*found;
}

const std::vector<Metric>& all_measures() {
  static const std::vector<Metric> measures = [] {
    std::vector<Metric> list = {{"solved", "success rate", 2},
                                {"relative_cost", "relative cost", 3, true, "Cost / lower bound"},
                                {"sum_of_arrival_times", "sum of arrival times (s)", 0, true},
                                {"floor.shelves", "shelves"},
                                {"makespan", "makespan (s)", 1, true},
                                {"search_seconds", "search (s)", 2, true, "Planning time (s)"},
                                {"coordinator_seconds", "coordinator (s)", 2, true},
                                {"robot_search_seconds", "robots' search (s)", 2, true},
                                {"speed_solver_seconds", "speed solver (s)", 2, true},
                                {"episode_seconds", "episode (s)", 3, true, "Planning time per episode (s)"},
                                {"cpu_seconds", "CPU (s)", 1, true, "CPU time of a run (s)"},
                                {"wall_seconds", "wall time (s)", 1, true},
                                {"search_steps", "search steps", 0, true},
                                {"failed_episodes", "failed episodes", 1, true},
                                {"stalled_robots", "stalled robots", 1, true},
                                {"last_quarter_ratio", "last quarter", 2}};
    list.insert(list.end(), all_metrics().begin(), all_metrics().end());
    return list;
  }();
  return measures;
}

}  // namespace kinofleet
