#pragma once

#include "kinofleet/sim/dispatch/workload.hpp"

namespace kinofleet {

/// A sound robot that can work no more, as robots that are out for good are in its way.
struct CutOffRobot {
  int robot = 0;
  Time time = 0;
  Cell cell = 0;
};

/// Takes work from robots that are halted or out for good. It knows what the latter cut off, and who can take
/// no work.
class Recovery {
 public:
  /// The arguments must outlive it.
  Recovery(const TaskRules& rules, Workload& work) : rules_(rules), work_(work) {}

  /// Gives up or hands on the trips that can no longer be done. Returns whether the floor has changed.
  bool review(Episode& episode);

  /// Gives back the work of robots that are halted for long, if others could use it. Call it once those have
  /// had their own. Returns whether there was any.
  bool relieve_halted_robots(Episode& episode);

  [[nodiscard]] const Reach& reach() const { return reach_; }

  /// Whether the robot is out for good, or walled in by robots that are.
  [[nodiscard]] bool is_retired(int robot) const { return retired_.contains(robot); }

  /// Those robots, and the ones that are halted for long.
  [[nodiscard]] const std::set<int>& absent() const { return absent_; }

  [[nodiscard]] const std::vector<CutOffRobot>& cut_off() const { return cut_off_; }
  [[nodiscard]] std::int64_t tasks_abandoned() const { return abandoned_; }

 private:
  [[nodiscard]] bool could_another_do(const Episode& episode, std::span<const Goal> goals) const;
  void review_agenda(Episode& episode, int robot);
  bool salvage_lifted_shelf(Episode& episode, const Workload::OpenPart& part, Cell from);

  const TaskRules& rules_;
  Workload& work_;
  int obstacles_ = 0;  ///< Robots that were out for good at the last review.
  Reach reach_;
  std::set<int> retired_;
  std::set<int> absent_;
  std::vector<CutOffRobot> cut_off_;
  std::int64_t abandoned_ = 0;
};

}  // namespace kinofleet
