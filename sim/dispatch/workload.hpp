#pragma once

#include "kinofleet/sim/dispatch/agenda.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"

namespace kinofleet {

/// The trips that robots have, and the shelves that go with them. Every trip comes and goes through here, so
/// that shelves and the source of work always hear of it.
class Workload {
 public:
  Workload(const TaskRules& rules, const Grid& grid, std::size_t robots);

  [[nodiscard]] int robot_count() const { return static_cast<int>(agendas_.size()); }
  [[nodiscard]] Agenda& operator[](int robot) { return agendas_[robot]; }
  [[nodiscard]] const Agenda& operator[](int robot) const { return agendas_[robot]; }
  [[nodiscard]] Shelves& shelves() { return shelves_; }
  [[nodiscard]] const Shelves& shelves() const { return shelves_; }
  [[nodiscard]] WorkSource& source() const { return source_; }

  /// Each trip then owns its shelf, and must go to one of the three functions below.
  std::vector<Handout> ask_for_trips(const Episode& episode, const Reach& reach, const std::set<int>& absent,
                                     std::span<const Applicant> applicants);
  void assign(Handout handout, Time now);
  void give_back(Trip trip);
  void give_up(const Trip& trip);

  /// The same for a trip whose shelf nobody can ever put down.
  void give_up_with_shelf(const Trip& trip);

  /// Notes that a robot has finished its first goal. If that completes a task, returns how long the task
  /// took.
  std::optional<Time> finish_goal(int robot, Time time);

 private:
  WorkSource& source_;
  Shelves shelves_;
  std::vector<Agenda> agendas_;
};

}  // namespace kinofleet
