#pragma once

#include <deque>
#include <set>
#include <span>

#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/tasks/reach.hpp"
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
  TaskSupply(const TaskRules& rules, const Reach& reach, std::size_t robots);

  /// At most one task each. `applicants` must be ordered by `free_in`.
  std::vector<std::pair<int, Task>> hand_out(const World& world, Time now,
                                             std::span<const Applicant> applicants);

  void finish_task() { --in_hand_; }
  void release_shelf(Cell shelf) { owned_shelves_.erase(shelf); }

  /// For a robot that drops out: its unfinished tasks go first to whoever is free, and so do those that would
  /// have been dealt to it, once others have none of their own.
  void take_back(Task task) { returned_.push_back(std::move(task)); }
  void retire(int robot) { retired_.insert(robot); }

  /// It went down with its robot, so its tasks are given up.
  void lose_shelf(Cell shelf) { lost_shelves_.insert(shelf); }

  [[nodiscard]] std::int64_t abandoned() const { return abandoned_; }

 private:
  bool gives_up(const Task& task);
  std::optional<Task> next_possible(std::uint64_t& number, std::uint64_t stride);
  std::vector<std::pair<int, Task>> deal(std::span<const Applicant> applicants);
  std::vector<std::pair<int, Task>> assign_from_pool(const World& world,
                                                     std::span<const Applicant> applicants);

  const Reach& reach_;
  const TaskRules& rules_;
  std::vector<std::uint64_t> next_dealt_;  ///< By robot: its next task's number.
  std::deque<Task> pool_;
  std::uint64_t next_pooled_ = 0;
  std::set<Cell> owned_shelves_;
  std::deque<Task> returned_;
  std::set<int> retired_;
  std::set<Cell> lost_shelves_;
  std::int64_t abandoned_ = 0;
  std::int64_t in_hand_ = 0;  ///< Tasks from the pool that robots have not finished.
  Time now_ = 0;
};

}  // namespace kinofleet
