#pragma once

#include <map>
#include <optional>

#include "kinofleet/sim/execution/executor.hpp"
#include "kinofleet/sim/tasks/admission.hpp"
#include "kinofleet/sim/tasks/agenda.hpp"
#include "kinofleet/sim/tasks/charging.hpp"
#include "kinofleet/sim/tasks/parking.hpp"
#include "kinofleet/sim/tasks/task_supply.hpp"

namespace kinofleet {

/// Keeps each robot's agenda. It hands out trips far enough ahead to fill the planner's window, holds robots
/// at their shelves until their station admits them, and sends them to charge and to park.
class Dispatcher final : public ServeClock {
 public:
  /// `charging` is null if robots have no batteries.
  Dispatcher(const World& world, const TaskRules& rules, std::size_t robots, Charging* charging = nullptr);

  /// Fills in the goals of the episode's robots.
  void give_goals(Episode& episode);

  /// Notes that a robot has finished its first goal. If that completes a task, returns how long the task
  /// took.
  std::optional<Time> finish_goal(int robot, Time time);

  /// These two pass on to the source of work, and are called only if that is LiveWork.
  void begin_serve(int robot, Time now) override;
  [[nodiscard]] Time serve_end(int robot, Time now) override { return live_->serve_end(trip_of(robot), now); }

  /// Whether it has a task or must charge, and so is not idle.
  [[nodiscard]] bool has_task(int robot) const {
    return !agendas_[robot].assignments.empty() ||
           (charging_ != nullptr && charging_->need(robot) > Charging::Need::tops_up);
  }

  /// Whether the robot's next goal is only a visit to its charger.
  [[nodiscard]] bool is_docking(int robot) const { return agendas_[robot].assignments.at(0).is_docking; }

  /// Tasks that were given up as a full battery would not do for them.
  [[nodiscard]] std::int64_t tasks_too_long() const { return too_long_; }
  [[nodiscard]] std::int64_t tasks_abandoned() const { return abandoned_ + supply_.abandoned(); }
  [[nodiscard]] const AssignerFailures& assigner_failures() const { return supply_.assigner_failures(); }
  [[nodiscard]] const Shelves& shelves() const { return shelves_; }

  /// The station for which the robot has lifted a shelf, until that has been served.
  [[nodiscard]] std::optional<Cell> station_ahead(int robot) const;

 private:
  /// A robot that is bound for a station, or asks to be.
  struct Caller {
    Assignment* assignment;
    Admission::Visit visit;
    Cell cell;  ///< Where it sets out from.
  };

  static Standing after_goal(const Standing& robot, const Goal& goal, Time arrival) {
    return robot.after({goal.kind, arrival, arrival + goal.duration, {goal.cell}});
  }

  [[nodiscard]] const Trip& trip_of(int robot) const { return agendas_[robot].assignments.at(0).trip; }
  void adapt_to_obstacles(const Episode& episode);
  void review_agenda(int robot, const RobotState& state);
  bool salvage_lifted_shelf(Assignment& assignment, std::size_t first_goal, Cell from);
  const TravelTable& table_to(const World& world, StationId station);
  void admit_to_stations(const Episode& episode);
  std::map<StationId, std::vector<Caller>> list_callers(const Episode& episode);
  void line_up(const Episode& episode, const Station& station, std::vector<Caller> callers);
  [[nodiscard]] Time expected_serve(const Trip& trip) const;
  void grant(const Episode& episode, Assignment& assignment);
  /// Gives each robot at most one more task. Returns whether any was handed out.
  bool assign_tasks(const Episode& episode);
  /// None if the robot has enough to do, or too little energy.
  [[nodiscard]] std::optional<Applicant> apply(const Episode& episode, int robot);
  [[nodiscard]] std::vector<int> robots_without_goals();
  [[nodiscard]] double level_after_agenda(const Episode& episode, int robot);
  bool has_energy_for(const Episode& episode, Handout& handout);
  void finish_charges(const Episode& episode);
  void send_to_chargers(const Episode& episode);
  /// Gives the planner the goals that the robot is not committed to, up to a station that has not admitted
  /// it.
  void publish(RobotState& robot, Agenda& agenda);
  void park_idle_robots(Episode& episode);

  const TaskRules& rules_;
  LiveWork* live_;
  Charging* charging_;
  int obstacles_ = 0;  ///< Robots that were out for good when the agendas were last reviewed.
  Reach reach_;
  Shelves shelves_;
  TaskSupply supply_;
  std::int64_t abandoned_ = 0;
  std::int64_t too_long_ = 0;
  std::vector<Agenda> agendas_;
  Parking parking_;
  std::map<StationId, std::shared_ptr<const TravelTable>>
      station_tables_;  ///< Held, so that the cache keeps them.
};

}  // namespace kinofleet
