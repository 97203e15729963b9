#include "kinofleet/tools/studies/compare/metric.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace kinofleet {

std::string Metric::section() const {
  const std::string first = key.substr(0, key.find('.'));
  return first == "orders" || first == "battery" ? first : "";
}

const std::vector<Metric>& all_metrics() {
  static const std::vector<Metric> metrics = [] {
    std::vector<Metric> list = {{"throughput", "goals/s", 3},
                                {"goals", "goals"},
                                {"tasks_completed", "tasks"},
                                {"tasks_per_hour", "tasks/h"},
                                {"idle_share", "idle share", 3, true},
                                {"longest_without_goal", "longest without a goal (s)", 0, true},
                                {"rescues", "rescues", 1, true},
                                {"timing.cpu_seconds", "CPU (s)", 1, true},
                                {"orders.units_per_hour", "units/h"},
                                {"orders.lines_per_hour", "lines/h"},
                                {"orders.orders_per_hour", "orders/h"},
                                {"orders.units", "units"},
                                {"orders.lines", "lines"},
                                {"orders.completed", "orders"},
                                {"orders.ceiling", "ceiling (units/h)"},
                                {"orders.pile_on", "pile-on", 2},
                                {"orders.picker_busy", "pickers busy", 2},
                                {"orders.metres_per_unit", "m/unit", 1, true},
                                {"orders.late_share", "share late", 3, true},
                                {"orders.late", "late orders", 1, true},
                                {"orders.last_completed", "last order done (s)", 0, true},
                                {"orders.waiting_for_stock", "waiting for stock", 1, true},
                                {"orders.unfinished", "unfinished", 1, true},
                                {"battery.charging_share", "share charging", 3, true},
                                {"battery.waiting_share", "share waiting to charge", 3, true},
                                {"battery.lowest", "lowest level", 2},
                                {"battery.watt_hours", "Wh", 0, true},
                                {"battery.watt_hours_per_task", "Wh/task", 2, true},
                                {"battery.watt_hours_per_unit", "Wh/unit", 2, true}};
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

}  // namespace kinofleet
