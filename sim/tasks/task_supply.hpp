#pragma once

#include <deque>
#include <set>
#include <span>

#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"

namespace kinofleet {

/// A robot that could take another task.
struct Applicant {
  int robot;
  Cell cell;     ///< Where its present work ends.
  Time free_in;  ///< How long from now at the soonest.
};

/// The tasks that no robot has yet. It sees to it that a shelf has one owner at a time.
class TaskSupply {
 public:
  TaskSupply(const World& world, const TaskRules& rules, std::size_t robots);

  /// At most one task each. `applicants` must be ordered by `free_in`.
  std::vector<std::pair<int, Task>> hand_out(std::span<const Applicant> applicants);

  void release_shelf(Cell shelf) { owned_shelves_.erase(shelf); }

 private:
  std::vector<std::pair<int, Task>> deal(std::span<const Applicant> applicants);
  std::vector<std::pair<int, Task>> assign_from_pool(std::span<const Applicant> applicants);

  const World& world_;
  const TaskRules& rules_;
  std::vector<std::uint64_t> next_dealt_;  ///< By robot: its next task's number.
  std::deque<Task> pool_;
  std::uint64_t next_pooled_ = 0;
  std::set<Cell> owned_shelves_;
};

}  // namespace kinofleet
