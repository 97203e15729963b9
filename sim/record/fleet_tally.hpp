#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/simulation/wait_book.hpp"

namespace kinofleet {

/// What robots did within one span of a run. Only the part of an action that lies within the span counts, and
/// a goal or a task counts if it ends there.
class FleetTally {
 public:
  /// The span is cut into this many equal parts for throughput over time; a multiple of 4, for quarters.
  static constexpr int kBins = 40;

  struct Robot {
    std::int64_t goals = 0;
    Time driving = 0;  ///< These six add up to the span.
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
    Time busy = 0;      ///< While it was open.
    Time queueing = 0;  ///< Summed over the robots that stood still with a shelf for it.
  };

  /// With a `warm_up`, a second tally is kept of the time after it.
  FleetTally(const World& world, const Calendar& calendar, std::size_t robot_count, Interval span,
             Time warm_up = 0);

  void add_action(int robot, const Standing& before, const Action& action);
  void add_wait(const Wait& wait);
  void add_task(Time taken, Time since_release, Time end);

  /// From its last action on, the robot carries a shelf to this station, or to none.
  void note_station_ahead(int robot, std::optional<Cell> station);

  /// The span is to end sooner than was thought, but not before any action that has been added.
  void end_at(Time end);

  void finish();

  /// The tally that rates and shares are of: that after the warm-up, or this one if there is none.
  [[nodiscard]] const FleetTally& measured() const {
    return after_warm_up_.empty() ? *this : after_warm_up_[0];
  }

  [[nodiscard]] Interval span() const { return span_; }
  [[nodiscard]] double seconds() const { return to_seconds(span_.end - span_.begin); }

  /// The last quarter's throughput over the whole span's: near 0 after a jam. 0 if there were no goals.
  [[nodiscard]] double last_quarter_ratio() const;

  std::int64_t goals = 0;
  std::vector<std::int64_t> goals_by_bin;  ///< Filled in by `finish`.
  std::vector<Time> task_times;
  std::vector<Time> task_times_from_release;
  std::vector<Robot> robots;
  std::map<Cell, Station> stations;
  std::vector<Time> waiting_by_cell;  ///< Of robots that have a task.
  std::map<std::string, Time, std::less<>> waiting_by_reason;
  std::map<Cell, Time> charging_by_cell;
  double metres_driven = 0;  ///< By all robots. A move that an end of the span cuts counts by its time.
  double cruising = 0;       ///< The seconds that those would take at the robots' top speeds.
  std::int64_t stops = 0;    ///< Moves, which all end at rest,
  std::int64_t turns = 0;    ///< and turns count if they end within the span.
  std::vector<std::array<int, 4>>
      flow;  ///< By cell and heading: how often a robot left that way. It is empty for a later span.
  std::int64_t halts = 0;

 private:
  struct Latest {
    Time goal = 0;
    std::optional<Cell> station_ahead = std::nullopt;
  };

  void add_move(Robot& record, const Standing& before, const Action& move);
  [[nodiscard]] Time within(Time time) const { return std::clamp(time, span_.begin, span_.end); }
  [[nodiscard]] bool counts(Time end) const {
    return end <= span_.end && (end > span_.begin || span_.begin == 0);
  }

  const World* world_;
  const Calendar* calendar_;
  Interval span_;
  std::vector<Latest> latest_;
  std::vector<Time> goal_ends_;
  std::vector<FleetTally> after_warm_up_;  ///< One, or none.
};

}  // namespace kinofleet
