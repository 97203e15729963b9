#pragma once

#include <map>
#include <string>
#include <vector>

#include "kinofleet/sim/orders/goods.hpp"
#include "kinofleet/sim/record/progress_watch.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"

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
  double watt_hours = 0;  ///< Drawn by all robots.
  Time waiting = 0;       ///< For a charger, summed over robots.
  std::vector<Flat> flat = {};
  std::vector<double> levels = {};  ///< By robot, at the end.
  std::int64_t tasks_too_long = 0;
};

/// What happened in a run. Only the part of an action that lies within the duration counts.
class Metrics {
 public:
  /// The run is cut into this many equal spans for throughput over time; a multiple of 4, for quarters.
  static constexpr int kBins = 40;

  struct Robot {
    std::int64_t goals = 0;
    Time driving = 0;  ///< These six add up to the duration.
    Time turning = 0;
    Time waiting = 0;
    Time at_goals = 0;
    Time halted = 0;
    Time charging = 0;
    Time behind_halts = 0;  ///< Part of `waiting`.
    Time idle = 0;          ///< The part of `waiting` in which it had no task.
    Time longest_without_goal = 0;
  };
  struct Station {
    std::int64_t served = 0;
    Time busy = 0;
    Time queueing = 0;  ///< Summed over the robots that stood still with a shelf for it.
  };
  struct Failure {
    Time time = 0;
    std::string reason;
  };

  Metrics(const Grid& grid, std::span<const Pose> starts, Time duration);

  void add_action(int robot, const Standing& before, const Action& action);

  /// Robots have no task at first. Telling the same again changes nothing.
  void note_has_task(int robot, bool has_task, Time time);

  /// From its last action on, the robot carries a shelf to this station, or to none.
  void note_station_ahead(int robot, std::optional<Cell> station) { latest_[robot].station_ahead = station; }

  void add_failure(Time time, const std::string& reason);

  /// Counts the time from each robot's last action to the end as waiting.
  void finish();

  /// The last quarter's throughput over the whole run's: near 0 after a jam. 0 if there were no goals.
  [[nodiscard]] double last_quarter_ratio() const;

  std::int64_t goals = 0;
  std::vector<std::int64_t> goals_by_bin;
  std::vector<Time> task_times;
  std::vector<Robot> robots;
  std::map<Cell, Station> stations;
  std::vector<Time> waiting_by_cell;  ///< Of robots that have a task.
  std::vector<Cell> shelves;          ///< By id: where each belongs at the end.
  std::vector<Stall> stalls;
  std::optional<OrderTally> orders;
  std::optional<BatteryTally> battery;
  std::map<Cell, Time> charging_by_cell;
  double cells_driven = 0;  ///< By all robots. A move that the end of the run cuts counts by its time.
  std::int64_t halts = 0;
  std::int64_t tasks_abandoned = 0;  ///< For a robot that is out for good has their shelf, or is in the way.
  int rescues = 0;                   ///< How often the last resort stepped in.
  int failed_episodes = 0;
  int partial_episodes = 0;
  std::vector<Failure> first_failures;
  AssignerFailures assigner_failures;
  std::vector<double> episode_seconds;  ///< Wall time of each call to the planner.
  double search_seconds = 0;            ///< Their sum, less the time spent on travel tables.

 private:
  struct Latest {
    Standing standing;
    Time goal = 0;
    std::optional<Cell> station_ahead = std::nullopt;
    std::vector<Interval> idle = {{0, kForever}};  ///< Its spells without a task that are not yet counted.
  };

  void wait_until(int robot, Time time);

  const Grid* grid_;
  Time duration_;
  std::vector<Latest> latest_;
};

}  // namespace kinofleet
