#pragma once

#include "kinofleet/sim/dispatch/errands.hpp"
#include "kinofleet/sim/dispatch/recovery.hpp"
#include "kinofleet/sim/dispatch/station_control.hpp"

namespace kinofleet {

/// Gives robots their errands, and so their goals. It hands out trips far enough ahead to fill the planner's
/// window. Its parts do not call each other.
class Dispatcher {
 public:
  /// What the engine lends it for one call.
  struct Scene {
    Episode& episode;  ///< On the floor without closures.
    Floor& floor;
    std::span<Gauge> gauges;
  };

  /// The rules must outlive it. A robot stays where the first of the `errands` sends it.
  Dispatcher(const TaskRules& rules, Workload work, Owned<StorageRule> storage,
             std::vector<Owned<Errands>> errands);

  // An episode calls these four, in this order.

  /// Takes from robots the errands that they can no longer do.
  void review(const Scene& scene);

  /// Admits robots to stations, and hands out trips. It stops at each offer. Call it again once that has its
  /// answer.
  void hand_out_trips(const Scene& scene);

  void begin_errands(const Scene& scene);

  /// Fills in the goals of the episode's robots. Call it again if their states have been made anew.
  void give_goals(const Scene& scene);

  [[nodiscard]] bool awaits_answer() const { return offer_ && !answer_; }
  [[nodiscard]] Offer offer(const Episode& episode) const {
    return work_.source().pool().show(*offer_, episode);
  }

  /// Takes the answer to the offer, or says what is wrong with it.
  [[nodiscard]] std::optional<std::string> answer(std::vector<Pairing> pairs);

  /// The wall time of the assigner and of the rules for orders, since the last call.
  double take_rules_seconds() { return std::exchange(rules_seconds_, 0); }

  /// Asked after an episode in which all robots were at rest: until when it is sure to give them nothing new.
  [[nodiscard]] Time idle_until(const Scene& scene);

  /// Only for live work.
  void begin_serve(int robot, Time now, std::span<const Gauge> gauges);

  /// The longest time that a robot is yet to stand at a goal in one of these cells, unless that can be cut
  /// short.
  [[nodiscard]] Time longest_goal_in(const std::vector<Cell>& cells) const;

  /// Whether it has a task, or an errand that keeps it from being idle.
  [[nodiscard]] bool has_task(int robot) const;

  [[nodiscard]] WaitReason reason_to_wait(int robot, Time now) const;

  /// The station for which the robot has lifted a shelf, until that has been served.
  [[nodiscard]] std::optional<Cell> station_ahead(int robot) const;

  /// In the last episode: whether no robot could be given work.
  [[nodiscard]] bool is_whole_fleet_away() const { return std::ssize(unavailable_) == work_.robot_count(); }

  [[nodiscard]] ErrandTally errand_tally(Time end) const;
  [[nodiscard]] Workload& work() { return work_; }
  [[nodiscard]] const Workload& work() const { return work_; }
  [[nodiscard]] const Recovery& recovery() const { return recovery_; }

 private:
  Round round_for(const Scene& scene) {
    return {scene.episode, rules_, scene.floor, work_, scene.gauges, errands_};
  }
  [[nodiscard]] std::optional<Applicant> apply(const Round& round, int robot);
  std::vector<Handout> ask_for_trips(const Round& round);
  void accept(const Round& round, std::vector<Handout>& handed);
  void publish(const Round& round, int id);
  [[nodiscard]] const char* why_no_goal(const Round& round, int robot) const;
  [[nodiscard]] bool is_on_break(Cell station, Time now) const {
    return rules_.calendar->breaks_of(station).covers(now);
  }

  const TaskRules& rules_;
  Workload work_;
  Recovery recovery_;
  std::vector<Owned<Errands>> errands_;
  StationControl stations_;
  std::set<int> unavailable_;  ///< The robots that get no new work in this episode.
  int floor_revision_ = 0;
  std::optional<TaskPool::OpenOffer> offer_;
  std::optional<std::vector<Pairing>> answer_;
  Stopwatch since_asked_;
  double rules_seconds_ = 0;
};

}  // namespace kinofleet
