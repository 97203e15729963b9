#pragma once

#include <deque>

#include "kinofleet/sim/dispatch/wait_reason.hpp"
#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/tasks/trip.hpp"

namespace kinofleet {

/// What a robot is sent somewhere for.
enum class Purpose : std::uint8_t { task, charge, park, leave_area };

/// An errand that has goals to do: the trip of a task, or the visit to a charger.
struct Assignment {
  /// How far the robot is allowed towards the trip's station. It goes through these in order.
  enum class Clearance : std::uint8_t {
    not_asked,  ///< The shelf will not be ready to go within the window.
    queued,     ///< It has been turned away, and waits under the shelf.
    lining_up,  ///< It is admitted to the queue lane, and its turn is still some way off.
    granted,    ///< It may drive to the station. A trip without one is granted from the start.
  };

  /// What it means that the robot has done the last of `trip.goals`.
  enum class Ending : std::uint8_t {
    completes,   ///< The task is done.
    abandons,    ///< The station could not be reached, so the shelf was only put back.
    returns,     ///< The shelf was only put back, and the task goes back to its source.
    breaks_off,  ///< Nothing: the trip's later goals were given up or to another robot, and counted then.
  };

  Trip trip;
  Time assigned = 0;
  Clearance clearance = Clearance::granted;
  Time queued_since = kForever;  ///< When the shelf was first ready to go.
  Cell place_in_lane = 0;        ///< The cell that it is to wait in while it is lining up.
  Time wait_in_lane = 0;  ///< For how long it is expected to stand in the queue lane, once it is admitted.
  std::size_t goals_done = 0;
  Ending ending = Ending::completes;
  Purpose purpose = Purpose::task;
  std::optional<Goal> skipped_serve = std::nullopt;  ///< If the shelf is only put back.

  /// The goals of other errands are not counted, and are in no trace.
  [[nodiscard]] bool is_task() const { return purpose == Purpose::task; }

  /// Whether the robot has the shelf once it has done the goals before this one.
  [[nodiscard]] bool has_shelf_at(std::size_t goal) const {
    return trip.shelf && trip.goals[goal].kind != ActionKind::attach;
  }

  /// Whether the robot must wait before it sets off for this goal.
  [[nodiscard]] bool is_held_at(const Goal& goal) const {
    return goal.kind == ActionKind::serve && clearance != Clearance::granted;
  }
};

/// One robot's errands.
struct Agenda {
  /// The errand that comes last: to go to a cell, and stay there.
  struct Stay {
    Cell cell;
    Purpose purpose;
  };

  /// What the robot waits for once it has done the goals that the planner was given.
  struct Hold {
    int goals_before = 0;  ///< Those that it has yet to do.
    const char* why = why::kNoTask;
    Cell only_at = kNoCell;  ///< As in a WaitReason.
  };

  std::deque<Assignment> assignments;
  std::optional<Stay> stay = std::nullopt;  ///< This and the next are made anew in each episode.
  Hold hold = {};
  std::size_t committed_goals = 0;  ///< How many of its next goals the robot is already bound to finish.
  Time last_task_end = 0;
  std::optional<Assignment> put_off = std::nullopt;  ///< The rest of a task that it broke off to charge.

  [[nodiscard]] std::optional<Cell> charger() const {
    return stay && stay->purpose == Purpose::charge ? std::optional(stay->cell) : std::nullopt;
  }

  /// Whether it has goals beyond those that it is committed to.
  [[nodiscard]] bool has_open_goals() const {
    std::size_t goals = 0;
    for (const Assignment& each : assignments) goals += each.trip.goals.size() - each.goals_done;
    return goals > committed_goals;
  }

  /// Whether it has no goal to set out for, and that is the reason.
  [[nodiscard]] bool waits_for(std::string_view reason) const {
    return hold.why == reason && !has_open_goals();
  }

  /// Calls `visit(assignment, goal, is_committed)` for the goals to come, in order, while it returns true.
  template <typename Visit>
  void for_each_goal(Visit visit) {
    std::size_t count = 0;
    for (Assignment& assignment : assignments) {
      for (const Goal& goal : std::span(assignment.trip.goals).subspan(assignment.goals_done)) {
        if (!visit(assignment, goal, count++ < committed_goals)) return;
      }
    }
  }
};

/// When the robot's present halt ends; 0 if it has none.
inline Time halted_until(const RobotState& robot) {
  Time until = 0;
  for (const Action& action : robot.committed) until = action.kind == ActionKind::delay ? action.end : until;
  return until;
}

/// Whether the robot is halted for so long that this episode can plan nothing for it.
inline bool is_halted_for_long(const Episode& episode, int robot) {
  return halted_until(episode.robots[robot]) >= episode.horizon;
}

/// The robot once it has done a goal at which it arrives at that time.
inline Standing after_goal(const Standing& robot, const Goal& goal, Time arrival) {
  return robot.after({goal.kind, arrival, arrival + goal.duration, {goal.cell}});
}

}  // namespace kinofleet
