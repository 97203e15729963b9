#pragma once

#include "kinofleet/sim/dispatch/workload.hpp"
#include "kinofleet/sim/tasks/access.hpp"

namespace kinofleet {

/// Makes work wait that the calendar cuts off. A trip goes back to its source where it can, so that its robot
/// is free for another. Otherwise the robot keeps it, and the goals that it cannot get to are held back.
class Deferral {
 public:
  /// The arguments must outlive it.
  Deferral(const TaskRules& rules, Workload& work, const Access& access)
      : rules_(rules), calendar_(*rules.calendar), work_(work), access_(access) {}

  /// Takes from the robot the trips that must wait, and all but its present one if it is off duty.
  void review(Episode& episode, int robot);

  /// Whether the robot is to get no new work: it is off duty, or cut off.
  [[nodiscard]] bool is_away(const Episode& episode, int robot) const {
    return calendar_.off_duty(robot).covers(episode.now) ||
           access_.is_stranded(episode.robots[robot].start.pose.cell);
  }

  /// The first of the robot's goals that it cannot set out for yet; null if there is none.
  [[nodiscard]] const Goal* first_held_back(const Episode& episode, int robot) const;

  /// The nearest cell outside the closed areas for a robot that is in one, on the `floor` that it can drive
  /// on.
  [[nodiscard]] std::optional<Cell> refuge(const Episode& episode, const Grid& floor, int robot) const;

 private:
  [[nodiscard]] bool can_do(Standing from, std::span<const Goal> goals) const;
  [[nodiscard]] bool is_too_early(const Episode& episode, const Standing& from, const Goal& goal) const;
  void put_shelf_away(Episode& episode, const Workload::OpenPart& part);

  const TaskRules& rules_;
  const Calendar& calendar_;
  Workload& work_;
  const Access& access_;
};

}  // namespace kinofleet
