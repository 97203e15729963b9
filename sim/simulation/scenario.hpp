#pragma once

#include <memory>
#include <vector>

#include "kinofleet/sim/execution/executor.hpp"
#include "kinofleet/sim/execution/halts.hpp"
#include "kinofleet/sim/model/battery.hpp"
#include "kinofleet/sim/model/wall_clock.hpp"
#include "kinofleet/sim/orders/fulfilment.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"

namespace kinofleet {

/// Everything that a run depends on, apart from the planner.
struct Scenario {
  std::shared_ptr<const World> world;
  std::vector<Pose> starts;
  TaskRules tasks;
  Time period = 5 * kSecond;   ///< Between episodes.
  Time window = 40 * kSecond;  ///< How far ahead each one plans.
  Time duration = 1000 * kSecond;
  bool ends_with_orders = false;  ///< `duration` is then only a limit, until the run has ended.
  std::optional<WallClock> clock;
  Time warm_up = 0;  ///< Left out of rates and shares.
  Time planning_latency = 0;
  bool measures_latency = false;  ///< Each episode then takes as long as the one before really did.
  bool rescue = false;  ///< Whether the last resort steps in where the planner gets a robot nowhere.
  Execution execution = Execution::timed;
  Driving driving;
  Delays delays;
  std::optional<Power> power;
  std::shared_ptr<const Tolls::Table> tolls;  ///< The user's, or null. They may be replaced during the run.
  std::uint64_t seed = 0;

  /// From the next episode on.
  void set_tolls(Tolls::Table table) {
    if (std::ranges::count(table, std::array<Time, 4>{}) == std::ssize(table)) return tolls.reset();
    // Another pointer costs the planner all its tables.
    if (!tolls || *tolls != table) tolls = std::make_shared<const Tolls::Table>(std::move(table));
  }

  /// A planner that is still thinking starts its next episode late.
  [[nodiscard]] Time time_to_next_episode(Time latency) const { return std::max(period, latency); }

  /// Whether its work comes and goes by the clock, so that it has no steady rate.
  [[nodiscard]] bool replays_a_day() const {
    const Fulfilment* work = orders();
    const bool has_file = work != nullptr && work->source();
    return ends_with_orders || (has_file && clock) || !calendar().empty();
  }

  [[nodiscard]] const Calendar& calendar() const { return *tasks.calendar; }

  /// The source of the tasks, if they fill orders.
  [[nodiscard]] Fulfilment* orders() const { return dynamic_cast<Fulfilment*>(tasks.source.get()); }
  [[nodiscard]] const Goods* goods() const { return orders() != nullptr ? &orders()->goods() : nullptr; }
};

}  // namespace kinofleet
