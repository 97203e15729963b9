#pragma once

#include "kinofleet/sim/dispatch/workload.hpp"

namespace kinofleet {

/// Deals with robots that are out for good: it knows what their cells cut off, and who can work no more.
class Recovery {
 public:
  explicit Recovery(Workload& work) : work_(work) {}

  /// Gives up or hands on the trips that can no longer be done. Returns whether the floor has changed.
  bool review(const Episode& episode);

  [[nodiscard]] const Reach& reach() const { return reach_; }

  /// The robots that are out for good, or walled in by those that are.
  [[nodiscard]] const std::set<int>& retired() const { return retired_; }
  [[nodiscard]] std::int64_t tasks_abandoned() const { return abandoned_; }

 private:
  void review_agenda(int robot, const RobotState& state);
  bool salvage_lifted_shelf(Assignment& assignment, std::size_t first_goal, Cell from);

  Workload& work_;
  int obstacles_ = 0;  ///< Robots that were out for good at the last review.
  Reach reach_;
  std::set<int> retired_;
  std::int64_t abandoned_ = 0;
};

}  // namespace kinofleet
