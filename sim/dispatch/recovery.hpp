#pragma once

#include "kinofleet/sim/dispatch/round.hpp"

namespace kinofleet {

/// A sound robot that can work no more, as robots that are out for good are in its way.
struct CutOffRobot {
  int robot = 0;
  Time time = 0;
  Cell cell = 0;
};

/// Takes work from robots that are halted or out for good. It knows who can take no work.
class Recovery {
 public:
  /// Gives up or hands on the trips that can no longer be done.
  void review(const Round& round);

  /// Gives back the work of robots that are halted for long, if others could use it. Call it once those have
  /// had their own. Returns whether there was any.
  bool relieve_halted_robots(const Round& round);

  /// Whether the robot is out for good, or walled in by robots that are.
  [[nodiscard]] bool is_retired(int robot) const { return retired_.contains(robot); }

  /// Those robots, and the ones that are halted for long.
  [[nodiscard]] const std::set<int>& absent() const { return absent_; }

  [[nodiscard]] const std::vector<CutOffRobot>& cut_off() const { return cut_off_; }
  [[nodiscard]] std::int64_t tasks_abandoned() const { return abandoned_; }

 private:
  [[nodiscard]] bool could_another_do(const Round& round, std::span<const Goal> goals) const;
  void review_agenda(const Round& round, int robot);
  bool salvage_lifted_shelf(const Round& round, const Workload::OpenPart& part, Cell from);

  int obstacles_ = 0;  ///< Robots that were out for good at the last review.
  std::set<int> retired_;
  std::set<int> absent_;
  std::vector<CutOffRobot> cut_off_;
  std::int64_t abandoned_ = 0;
};

}  // namespace kinofleet
