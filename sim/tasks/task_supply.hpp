#pragma once

#include <deque>
#include <set>
#include <span>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/tasks/reach.hpp"
#include "kinofleet/sim/tasks/shelves.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"

namespace kinofleet {

/// The trips that no robot has yet. A trip is handed out only when its shelf is free, and then owns it.
class TaskSupply {
 public:
  TaskSupply(const TaskRules& rules, const Reach& reach, Shelves& shelves, std::size_t robots);

  /// Gives each applicant at most one trip. `applicants` must be ordered by `free_in`.
  std::vector<Handout> hand_out(const Episode& episode, std::span<const Applicant> applicants);

  /// For a trip that was handed out, and that no robot will do any more of.
  void close(const Trip& trip);

  /// For a robot that drops out: its unfinished trips go first to whoever is free, and so do those that would
  /// have been dealt to it, once others have none of their own.
  void take_back(Trip trip);
  void retire(int robot) { retired_.insert(robot); }

  /// Trips that were given up before any robot began them.
  [[nodiscard]] std::int64_t abandoned() const { return abandoned_; }

  [[nodiscard]] const AssignerFailures& assigner_failures() const { return failures_; }

 private:
  bool gives_up(Trip& trip);
  std::optional<Trip> next_possible(std::uint64_t& number, std::uint64_t stride);
  std::vector<Handout> hand_on_returned(std::span<const Applicant> applicants);
  std::vector<Handout> deal(std::span<const Applicant> applicants);
  std::vector<Handout> call_for_trips(const Episode& episode, std::span<const Applicant> applicants);
  std::vector<Trip*> fill_pool();
  std::vector<Handout> assign_from_pool(const Episode& episode, std::span<const Applicant> applicants);

  const Reach& reach_;
  const TaskRules& rules_;
  LiveWork* live_;
  Shelves& shelves_;
  std::vector<std::uint64_t> next_dealt_;  ///< By robot: its next trip's number.
  std::deque<Trip> pool_;
  std::uint64_t next_pooled_ = 0;
  std::deque<Trip> returned_;  ///< Trips of robots that dropped out. They still own their shelves.
  std::set<int> retired_;
  std::int64_t abandoned_ = 0;
  std::int64_t in_hand_ = 0;  ///< Trips from the pool that robots have not finished.
  AssignerFailures failures_;
  Time now_ = 0;
};

}  // namespace kinofleet
