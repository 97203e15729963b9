#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "kinofleet/sim/engine/event_queue.hpp"
#include "kinofleet/sim/execution/dependency_graph.hpp"
#include "kinofleet/sim/execution/drive.hpp"
#include "kinofleet/sim/execution/executor.hpp"

namespace kinofleet {

/// Drives robots through a dependency graph. A step is released once the robot before has left its cell;
/// released forward steps merge into one run, and a robot can always brake within those that it has.
/// A copy carries on independently, which is how the future is predicted.
class StepRunner {
 public:
  /// A robot comes to rest after `longest_run` cells at most.
  StepRunner(const World& world, std::span<const Pose> starts, int longest_run);

  /// Has the serves under way end as late as the host now says.
  void prolong_serves(ExecutionHost& host);

  /// Ends the serves earlier that the host has cut short.
  void shorten_serves(ExecutionHost& host);

  void run_until(Time time, ExecutionHost& host);

  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] int robot_count() const { return static_cast<int>(robots_.size()); }

  /// Where the robot's present action began, or where it rests.
  [[nodiscard]] const Standing& standing(int robot) const { return robots_[robot].standing; }

  [[nodiscard]] Whereabouts motion(int robot) const;

  /// A finished step's `planned` is the time at which it was finished.
  [[nodiscard]] const StepList& list(int robot) const { return lists_[robot]; }
  [[nodiscard]] int finished_steps(int robot) const { return robots_[robot].finished; }

  [[nodiscard]] int cells_driven(int robot) const { return robots_[robot].driven; }

  /// The last cell whose centre the robot has reached.
  [[nodiscard]] Cell last_cell(int robot) const;

  /// Each list must be linked, and begin with the steps that its robot cannot back out of. It leaves the old
  /// lists in their place.
  void swap_steps(std::vector<StepList>& lists, ExecutionHost& host);

  /// The robot brakes to the first centre where it can, or finishes its action, and then stands this long.
  void halt(int robot, Time duration, ExecutionHost& host);

  /// A robot that can no longer brake for one passes it.
  void set_barriers(const Barriers& barriers, ExecutionHost& host);

  /// At the end of a run: gives the host the halts of robots that are out for good, as if those ended now.
  void end_endless_halts(ExecutionHost& host);

  [[nodiscard]] bool is_out(int robot) const { return robots_[robot].out; }

  /// Whether some steps may wait for ever: at a barrier, or for a robot that is out for good.
  [[nodiscard]] bool may_never_finish() const {
    return barriers_ != nullptr || std::ranges::any_of(robots_, &Robot::out);
  }

  [[nodiscard]] bool waits_behind_halt(int robot) const;

  /// How many steps of its list the robot has finished or can no longer back out of.
  [[nodiscard]] int unavoidable_steps(int robot) const;

  /// Drops every step that a robot can still back out of, but for those of rescues if it `keeps_rescues`.
  void drop_avoidable_steps(bool keeps_rescues, ExecutionHost& host);

 private:
  struct Robot {
    Standing standing;
    int finished = 0;  ///< Steps of its list.
    std::optional<Drive> drive = {};
    int driven = 0;                     ///< Cells of that drive finished so far.
    std::optional<Action> action = {};  ///< The turn, goal or halt under way. A move is a `drive`.
    int revision = 0;  ///< Rises when its next event moves. Events with an older one are void.
    Time alarm = -1;   ///< The time of its last wake-up event, so that none is scheduled twice.
    /// Length of a halt that has been ordered but not begun, because the robot is still braking or acting. 0
    /// if there is none.
    Time halt = 0;
    bool out = false;  ///< For good.

    [[nodiscard]] bool is_halted() const { return action && action->kind == ActionKind::delay; }
  };
  struct Event {
    int robot;
    int revision;  ///< kAlarm if it only makes the robot look at its steps.
  };
  static constexpr int kAlarm = -1;

  void go_on(int id, ExecutionHost& host);
  void drive_on(int id, int cells);
  [[nodiscard]] int released_run(int id);
  bool is_released(int id, const Step& step);
  bool prolong_serve(int id, ExecutionHost& host);
  void finish_step(int id, ExecutionHost& host);
  void handle_progress(int id, ExecutionHost& host);

  const World* world_;
  std::shared_ptr<const Barriers> barriers_;  ///< Null if there are none.
  int longest_run_;
  std::vector<Robot> robots_;
  std::vector<StepList> lists_;
  EventQueue<Event> events_;
  Time now_ = 0;
};

}  // namespace kinofleet
