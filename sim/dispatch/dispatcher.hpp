#pragma once

#include "kinofleet/sim/dispatch/closures.hpp"
#include "kinofleet/sim/dispatch/deferral.hpp"
#include "kinofleet/sim/dispatch/energy.hpp"
#include "kinofleet/sim/dispatch/parking.hpp"
#include "kinofleet/sim/dispatch/recovery.hpp"
#include "kinofleet/sim/dispatch/station_control.hpp"
#include "kinofleet/sim/execution/executor.hpp"

namespace kinofleet {

/// Gives robots their goals. It hands out trips far enough ahead to fill the planner's window, and calls its
/// parts in a fixed order: recovery, deferral, energy, stations and parking. None of those calls another.
class Dispatcher final : public ServeClock {
 public:
  /// The arguments must outlive it.
  Dispatcher(const World& world, const TaskRules& rules, std::span<const Pose> starts,
             const std::optional<Power>& power, Energy::Timing timing);

  /// Fills in the goals of the episode's robots. Its world must be the one without closures, and
  /// `closures().seal` must have found nothing to change.
  void give_goals(Episode& episode);

  /// Asked after an episode in which all robots were at rest: until when it is sure to give them nothing new.
  [[nodiscard]] Time idle_until(const Episode& episode) const;

  /// These two pass on to the source of work, and are called only if that is live.
  void begin_serve(int robot, Time now) override;
  [[nodiscard]] Time serve_end(int robot, Time now) override;

  /// Whether it has a task or must charge, and so is not idle.
  [[nodiscard]] bool has_task(int robot) const {
    return !work_[robot].assignments.empty() || work_[robot].put_off ||
           (energy_ && energy_->need(robot) > Energy::Need::tops_up);
  }

  /// Whether the robot's next goal is only a visit to its charger.
  [[nodiscard]] bool is_docking(int robot) const { return work_[robot].assignments.at(0).is_docking; }

  /// The station for which the robot has lifted a shelf, until that has been served.
  [[nodiscard]] std::optional<Cell> station_ahead(int robot) const;

  /// In the last episode: whether no robot could be given work.
  [[nodiscard]] bool is_whole_fleet_away() const { return std::ssize(unavailable_) == work_.robot_count(); }

  [[nodiscard]] Workload& work() { return work_; }
  [[nodiscard]] const Workload& work() const { return work_; }
  [[nodiscard]] const Recovery& recovery() const { return recovery_; }

  [[nodiscard]] Closures& closures() { return closures_; }

  /// Null if robots have no batteries.
  [[nodiscard]] Energy* energy() const { return energy_.get(); }

 private:
  bool assign_tasks(const Episode& episode);
  [[nodiscard]] std::optional<Applicant> apply(const Episode& episode, int robot);
  void adapt_to_floor(Episode& episode);
  void publish(Episode& episode, int id);
  void park_idle_robots(Episode& episode);

  const TaskRules& rules_;
  Workload work_;
  Recovery recovery_;
  Closures closures_;
  Deferral deferral_;
  std::unique_ptr<Energy> energy_;
  StationControl stations_;
  Parking parking_;
  std::set<int> unavailable_;  ///< The robots that get no new work in this episode.
  int access_revision_ = 0;    ///< The one that parking is for.
};

}  // namespace kinofleet
