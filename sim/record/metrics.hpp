#pragma once

#include <string>
#include <vector>

#include "kinofleet/sim/dispatch/recovery.hpp"
#include "kinofleet/sim/orders/goods.hpp"
#include "kinofleet/sim/record/bottleneck_watch.hpp"
#include "kinofleet/sim/record/fleet_tally.hpp"
#include "kinofleet/sim/rescue/progress_watch.hpp"
#include "kinofleet/sim/simulation/batteries.hpp"

namespace kinofleet {

/// What happened in a run.
struct Metrics : FleetTally {
  struct Failure {
    Time time = 0;
    std::string reason;
  };

  /// The offers that the assigner had no answer to.
  struct AssignerFailures {
    std::int64_t count = 0;
    Time first_time = 0;
    std::string first_reason = {};
  };

  using FleetTally::FleetTally;

  static constexpr std::size_t kFailuresKept = 20;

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
      false;  ///< Whether a run that was to finish its orders ended as nothing was picked any more.
  bool has_run_out_of_work = false;        ///< Whether no robot had a task at the end, and none was open.
  std::vector<Time> unfinished_task_ages;  ///< At the end: of the open ones, and those that robots have.
  bool is_any_robot_at_work = false;       ///< Likewise.
  int rescues = 0;                         ///< How often the last resort stepped in.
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
