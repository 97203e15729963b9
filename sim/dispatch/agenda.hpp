#pragma once

#include <deque>

#include "kinofleet/sim/tasks/trip.hpp"

namespace kinofleet {

/// A trip that a robot has.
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
    breaks_off,  ///< Nothing: the trip's later goals were given up or to another robot, and counted then.
  };

  Trip trip;
  Time assigned = 0;
  Clearance clearance = Clearance::granted;
  Time queued_since = kForever;  ///< When the shelf was first ready to go.
  Cell place_in_lane = 0;        ///< The cell that it is to wait in while it is lining up.
  std::size_t goals_done = 0;
  Ending ending = Ending::completes;
  bool is_docking = false;  ///< Its one goal is a visit to a charger, and it is no task.

  /// Whether the robot must wait before it sets off for this goal.
  [[nodiscard]] bool is_held_at(const Goal& goal) const {
    return goal.kind == ActionKind::serve && clearance != Clearance::granted;
  }
};

/// One robot's work.
struct Agenda {
  std::deque<Assignment> assignments;
  std::size_t committed_goals = 0;  ///< How many of its next goals the robot is already bound to finish.
  Time last_task_end = 0;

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

/// The robot once it has done a goal at which it arrives at that time.
inline Standing after_goal(const Standing& robot, const Goal& goal, Time arrival) {
  return robot.after({goal.kind, arrival, arrival + goal.duration, {goal.cell}});
}

}  // namespace kinofleet
