#pragma once

#include <utility>
#include <variant>

#include "kinofleet/sim/dispatch/agenda.hpp"
#include "kinofleet/sim/orders/fulfilment.hpp"
#include "kinofleet/sim/tasks/listed_work.hpp"

namespace kinofleet {

/// How long a task took until its end.
struct TaskTimes {
  Time from_start = 0;  ///< From when its robot could begin it.
  Time from_release = 0;
};

/// The trips that robots have, and the shelves that go with them. Every trip comes and goes through here, so
/// that shelves and the source of work always hear of it.
class Workload {
 public:
  /// The part of an assignment that its robot can still be spared.
  struct OpenPart {
    int robot;
    Assignment& assignment;
    std::size_t first;  ///< Of its goals.

    [[nodiscard]] std::span<const Goal> goals() const {
      return std::span(assignment.trip.goals).subspan(first);
    }
    [[nodiscard]] bool is_lifted() const { return assignment.has_shelf_at(first); }
  };

  using Source = std::variant<ListedWork, Fulfilment>;

  Workload(Source source, const TaskRules& rules, const Grid& grid, std::size_t robots);

  [[nodiscard]] int robot_count() const { return static_cast<int>(agendas_.size()); }
  [[nodiscard]] Agenda& operator[](int robot) { return agendas_[robot]; }
  [[nodiscard]] const Agenda& operator[](int robot) const { return agendas_[robot]; }
  [[nodiscard]] Shelves& shelves() { return shelves_; }
  [[nodiscard]] const Shelves& shelves() const { return shelves_; }
  [[nodiscard]] WorkSource& source() {
    return std::visit([](auto& each) -> WorkSource& { return each; }, source_);
  }
  [[nodiscard]] const WorkSource& source() const {
    return std::visit([](auto& each) -> const WorkSource& { return each; }, source_);
  }

  /// The source, if it fills orders.
  [[nodiscard]] Fulfilment* orders() { return std::get_if<Fulfilment>(&source_); }
  [[nodiscard]] const Fulfilment* orders() const { return std::get_if<Fulfilment>(&source_); }

  /// For trips that the source has just let go of. Each then owns its shelf, and must go to one of the four
  /// functions below.
  void take_over(std::span<Handout> handed, const World& world);
  void assign(Handout handout, Time now);
  void give_back(Trip trip);
  void give_up(const Trip& trip);

  /// The same for a trip whose shelf nobody can ever put down.
  void give_up_with_shelf(const Trip& trip);

  /// In order. A robot is bound to the goals that it is committed to. It is also bound to its previous plan
  /// as far as that lifts or puts down a shelf, since the plan's later moves count on the load.
  [[nodiscard]] std::vector<OpenPart> open_parts(const Episode& episode, int robot);

  /// Where and when the robot does the last goal that it is bound to, or else its start.
  [[nodiscard]] static Standing bound_until(const RobotState& robot);

  /// Takes the part off the robot's hands, and returns it as a trip. The caller must pass that on, and call
  /// `tidy` once it is done with the robot's parts.
  Trip break_off(Episode& episode, const OpenPart& part);
  void tidy(int robot);

  /// The robot keeps the part, which has no shelf, but does not do it until `resume`.
  void put_off(Episode& episode, const OpenPart& part);
  void resume(int robot);

  /// The robot skips the station, and puts its shelf down in `place`. The part must have a lifted shelf.
  void put_shelf_back(Episode& episode, const OpenPart& part, Assignment::Ending ending, Cell place);

  /// Where that is best done, if nothing is in the way.
  [[nodiscard]] Cell place_for_shelf(const Episode& episode, const OpenPart& part) const;

  /// Whether goals have been taken out of previous plans since the last call.
  bool has_changed_plans() { return std::exchange(has_changed_plans_, false); }

  /// Notes that a robot has finished its first goal. If that completes a task, returns how long the task
  /// took.
  std::optional<TaskTimes> finish_goal(int robot, Time time);

 private:
  void drop_open_goals(RobotState& robot);

  Source source_;
  Shelves shelves_;
  std::vector<Agenda> agendas_;
  bool has_changed_plans_ = false;
};

}  // namespace kinofleet
