#pragma once

#include <string>
#include <vector>

#include "kinofleet/sim/dispatch/recovery.hpp"
#include "kinofleet/sim/orders/goods.hpp"
#include "kinofleet/sim/record/bottleneck_watch.hpp"
#include "kinofleet/sim/record/fleet_tally.hpp"
#include "kinofleet/sim/record/progress_watch.hpp"

namespace kinofleet {

/// Energy is in Wh.
struct BatteryTally {
  /// A robot that was stopped for good, as it would have run flat.
  struct Flat {
    int robot = 0;
    Time time = 0;  ///< When it was told to stop,
    Cell cell = 0;  ///< and where it then came to rest.
    std::string cause;
  };

  double lowest = 0;
  double lowest_share = 1;  ///< Of its own capacity, by any robot.
  double watt_hours = 0;    ///< Drawn by all robots.
  Time waiting = 0;         ///< For a charger after the warm-up, summed over robots.
  std::vector<Flat> flat = {};
  std::vector<double> levels = {};  ///< By robot, at the end.
  std::int64_t tasks_too_long = 0;
  std::int64_t tasks_broken_off = 0;
};

/// What happened in a run.
struct Metrics : FleetTally {
  struct Failure {
    Time time = 0;
    std::string reason;
  };

  using FleetTally::FleetTally;

  static constexpr std::size_t kFailuresKept = 20;

  void add_failure(Time time, const std::string& reason) {
    ++failed_episodes;
    if (first_failures.size() < kFailuresKept) first_failures.push_back({time, reason});
  }

  std::vector<Cell> shelves;  ///< By id: where each belongs at the end.
  std::vector<std::array<std::int64_t, 4>>
      passes;  ///< By cell and heading: the robots that have left it that way.
  std::vector<Stall> stalls;
  std::vector<AreaClosure> closures;
  std::optional<OrderTally> orders;
  WhileOrdersWait while_orders_wait;
  std::optional<BatteryTally> battery;
  std::int64_t tasks_abandoned = 0;  ///< For a robot that is out for good has their shelf, or is in the way.
  std::int64_t tasks_handed_on = 0;  ///< Of those that are dealt in turn: the ones that another robot took.
  std::vector<CutOffRobot> cut_off;
  bool has_given_up =
      false;        ///< Whether a run that was to finish its orders ended as nothing was picked any more.
  int rescues = 0;  ///< How often the last resort stepped in.
  int failed_episodes = 0;
  int partial_episodes = 0;
  std::vector<Failure> first_failures;
  AssignerFailures assigner_failures;
  std::int64_t skipped_episodes = 0;  ///< In which nothing could have happened.
  std::vector<double>
      episode_seconds;        ///< The planner's wall time in each episode; 0 in one that was skipped.
  double search_seconds = 0;  ///< Their sum, less the time spent on travel tables.
  double assigner_seconds = 0;
};

}  // namespace kinofleet
