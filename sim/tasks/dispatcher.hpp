#pragma once

#include <deque>
#include <optional>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/tasks/parking.hpp"
#include "kinofleet/sim/tasks/task_supply.hpp"

namespace kinofleet {

/// Keeps each robot's list of goals. It hands out tasks far enough ahead to fill the planner's window,
/// holds robots at their shelves until their station admits them, and sends idle ones to park.
class Dispatcher {
 public:
  Dispatcher(const World& world, const TaskRules& rules, std::size_t robots);

  /// Fills in the goals of the episode's robots.
  void give_goals(Episode& episode);

  /// Notes that a robot has finished its first goal. If that ends a task, returns how long the task took.
  std::optional<Time> finish_goal(int robot, Time time);

  [[nodiscard]] bool has_task(int robot) const { return !agendas_[robot].goals.empty(); }
  [[nodiscard]] std::int64_t tasks_abandoned() const { return abandoned_ + supply_.abandoned(); }

 private:
  struct Pending {
    Goal goal;
    Time assigned = 0;
    bool ends_task = false;
    bool completes_task = true;  ///< False if the task has lost a goal on the way.
    bool admitted = true;
    Time queued_since = kForever;  ///< For a `serve` that is not admitted: when the shelf was ready to go.
  };
  struct Agenda {
    std::deque<Pending> goals;
    std::size_t committed = 0;  ///< How many of them the robot is already bound to finish.
    Time last_task_end = 0;
    bool retired = false;  ///< It is out for good, or walled in by robots that are.
  };

  void adapt_to_obstacles(const Episode& episode);
  void retire(int robot, std::size_t kept, bool loaded);
  bool drop_unreachable_goals(Agenda& agenda, std::size_t kept, Standing robot);
  void admit_to_stations(const Episode& episode);
  bool assign_tasks(const Episode& episode);
  [[nodiscard]] std::optional<Applicant> apply(const Episode& episode, int robot) const;
  static void publish(RobotState& robot, const Agenda& agenda);
  void park_idle_robots(Episode& episode);

  const World* world_;
  const TaskRules& rules_;
  Reach reach_;
  TaskSupply supply_;
  std::int64_t abandoned_ = 0;
  std::vector<Agenda> agendas_;
  Parking parking_;
};

}  // namespace kinofleet
