#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// Why the last resort could not get a robot to its goal.
struct Impasse {
  Cell goal = 0;
  std::vector<int> in_the_way;  ///< The robots on its shortest way there.
  bool is_proven = false;       ///< Whether the search tried everything, so that no way exists.
};

/// A robot that had work and stopped getting nearer to it.
struct Stall {
  int robot = 0;
  Cell cell = 0;           ///< Where it stood longest meanwhile,
  Time since = 0;          ///< and a time at which it was there, early in that stay.
  bool recovered = false;  ///< Whether it reached a goal again before the run ended.
  std::optional<Impasse> impasse = std::nullopt;
};

/// Knows for how long each robot with work has got no nearer to its next goal. The time for which it is
/// halted does not count, and its clock starts again while it waits for its turn behind a busy robot.
class ProgressWatch {
 public:
  /// A robot that is getting nowhere when the run ends at `duration` needs less time to count as a stall.
  ProgressWatch(const World& world, std::size_t robots, Time duration);

  /// Call once in each episode, after the robots have their goals. `held` is empty, or says by robot whether
  /// the planner has had it wait for admission since the last.
  void observe(const Episode& episode, const std::vector<bool>& held = {});
  void goal_reached(int robot, const Action& action);

  /// For when the floor changes: the robots' ways to their goals begin anew.
  void forget_ways() {
    for (Watch& watch : watches_) watch.leg = {};
  }

  /// When the robot last made progress, as far as is known; kForever if it has no work.
  [[nodiscard]] Time last_progress(int robot) const { return watches_[robot].leg.progress; }

  /// Whether the robot has got nowhere for this long. If it seems so, that is checked with a search of the
  /// floor, which may move `last_progress` on.
  bool is_stuck(const Episode& episode, int id, Time patience);

  /// Whether its previous plan would take it nearer than it has been. Valid once `is_stuck` has said yes.
  [[nodiscard]] bool is_promised_progress(int robot) const { return watches_[robot].leg.is_promised; }

  /// The fewest cells that it has been from its goal. Valid likewise.
  [[nodiscard]] int least_distance(int robot) const { return watches_[robot].leg.least_distance; }

  /// Changes whenever the robot sets out for another goal.
  [[nodiscard]] std::int64_t leg_number(int robot) const { return watches_[robot].leg.number; }

  /// An impasse stands until the robot's next goal, and counts as a stall if the run ends first.
  void note_impasse(int robot, std::optional<Impasse> impasse) {
    watches_[robot].leg.impasse = std::move(impasse);
  }

  /// The last stall of each robot that had one.
  [[nodiscard]] std::vector<Stall> stalls() const;

 private:
  static constexpr int kFar = std::numeric_limits<int>::max();

  struct Rest {
    Cell cell = kNoCell;
    Interval span;
  };

  /// The way to one goal.
  struct Leg {
    std::int64_t number = -1;  ///< How many goals come before it.
    Cell goal = kNoCell;
    Time held_for = 0;
    Time progress = kForever;
    Cell progress_cell = 0;
    int least_crow_flight = kFar;  ///< Rows plus columns to the goal, which is cheap to know.
    int least_distance = kFar;     ///< Cells round the walls, known only from searches.
    Time least_tolled = kForever;  ///< The same as a time, with the user's present tolls.
    int turns_waited = 0;
    Time turn_began = -1;  ///< The start of the last action that it waited for.
    bool is_promised = false;
    Rest longest_rest = {};  ///< Since `progress`.
    std::optional<Impasse> impasse = std::nullopt;
  };

  /// The latest goal action or halt in a cell.
  struct Busy {
    Interval any;
    Interval for_long;  ///< Counting only halts and long actions.
  };
  struct Watch {
    std::int64_t goals_reached = 0;
    Leg leg;
    Rest rest;  ///< The present one.
    std::optional<Stall> stall;
  };

  void follow(const Episode& episode, const RobotState& robot, Watch& watch);
  void look_for_stall(const Episode& episode, int robot);
  void note_busy(const Action& action);
  void allow_for_turns(Leg& leg, const Grid& grid, const std::vector<int>& distances, Cell cell);
  bool gains_on_detour(const Episode& episode, const RobotState& robot, Leg& leg);
  [[nodiscard]] Stall stall_of(int robot) const;

  Time patience_;
  Time stall_patience_;
  Time duration_;
  Time last_episode_ = 0;
  std::vector<Watch> watches_;
  std::vector<Busy> busy_;  ///< By cell.
  std::shared_ptr<const Tolls::Table> tolls_;
  std::shared_ptr<const World> tolled_;  ///< The floor with those.
};

/// How long a robot may get nowhere before something is taken to be wrong: 19 s with the default limits.
Time patience_for(const World& world);

}  // namespace kinofleet
