#pragma once

#include <memory>
#include <vector>

#include "kinofleet/sim/execution/executor.hpp"
#include "kinofleet/sim/execution/halts.hpp"
#include "kinofleet/sim/model/battery.hpp"
#include "kinofleet/sim/model/wall_clock.hpp"
#include "kinofleet/sim/orders/goods.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"

namespace kinofleet {

/// Everything that a run depends on, apart from its planner and rules. It never changes while a run goes on.
struct Scenario {
  std::shared_ptr<const World> world;
  std::vector<Pose> starts;
  TaskRules tasks;
  std::shared_ptr<const OrderSetup> order_setup;  ///< Null unless the tasks fill orders.
  Time period = 5 * kSecond;                      ///< Between episodes.
  Time window = 40 * kSecond;                     ///< How far ahead each one plans.
  Time duration = 1000 * kSecond;
  bool ends_with_orders = false;  ///< `duration` is then only a limit.
  std::optional<WallClock> clock;
  Time warm_up = 0;  ///< Left out of rates and shares.
  Time planning_latency = 0;
  bool measures_latency = false;  ///< Each episode then takes as long as the one before really did.
  bool rescue = false;  ///< Whether the last resort steps in where the planner gets a robot nowhere.
  Execution execution = Execution::timed;
  Driving driving;
  Delays delays;
  std::optional<Power> power;
  std::shared_ptr<const Tolls::Table> tolls;  ///< The user's at the start, or null.
  std::uint64_t seed = 0;

  /// A planner that is still thinking starts its next episode late.
  [[nodiscard]] Time time_to_next_episode(Time latency) const { return std::max(period, latency); }

  /// Whether its work comes and goes by the clock, so that it has no steady rate.
  [[nodiscard]] bool replays_a_day() const {
    const bool has_file = order_setup && order_setup->source;
    return ends_with_orders || (has_file && clock) || !calendar().empty();
  }

  [[nodiscard]] const Calendar& calendar() const { return *tasks.calendar; }

  [[nodiscard]] const OrderSetup* orders() const { return order_setup.get(); }
  [[nodiscard]] const Goods* goods() const { return order_setup ? &order_setup->goods : nullptr; }
};

/// Null if they are all 0.
inline std::shared_ptr<const Tolls::Table> shared_tolls(Tolls::Table table) {
  if (std::ranges::count(table, std::array<Time, 4>{}) == std::ssize(table)) return nullptr;
  return std::make_shared<const Tolls::Table>(std::move(table));
}

}  // namespace kinofleet
