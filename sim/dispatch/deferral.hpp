#pragma once

#include "kinofleet/sim/dispatch/round.hpp"

namespace kinofleet {

/// Makes work wait that the calendar cuts off. A trip goes back to its source where it can, so that its robot
/// is free for another. Otherwise the robot keeps it, and the goals that it cannot get to are held back.
class Deferral {
 public:
  /// It is made for the moment, and keeps nothing.
  explicit Deferral(const Round& round)
      : episode_(round.episode),
        rules_(round.rules),
        calendar_(*rules_.calendar),
        work_(round.work),
        access_(round.floor.access()) {}

  /// Takes from the robot the trips that must wait, and all but its present one if it is off duty.
  void review(int robot);

  /// Whether the robot is to get no new work: it is off duty, or cut off.
  [[nodiscard]] bool is_away(int robot) const {
    return calendar_.off_duty(robot).covers(episode_.now) ||
           access_.is_stranded(episode_.robots[robot].start.pose.cell);
  }

  /// The first of the robot's goals that it cannot set out for yet; null if there is none.
  [[nodiscard]] const Goal* first_held_back(int robot) const;

 private:
  [[nodiscard]] bool can_do(Standing from, std::span<const Goal> goals) const;
  [[nodiscard]] bool is_too_early(const Standing& from, const Goal& goal) const;
  void put_shelf_away(const Workload::OpenPart& part);

  Episode& episode_;
  const TaskRules& rules_;
  const Calendar& calendar_;
  Workload& work_;
  const Access& access_;
};

}  // namespace kinofleet
