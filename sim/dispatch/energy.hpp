#pragma once

#include "kinofleet/sim/dispatch/workload.hpp"
#include "kinofleet/sim/model/battery.hpp"
#include "kinofleet/sim/tasks/reach.hpp"

namespace kinofleet {

/// Keeps the robots' gauges, and decides who must charge, where, and for how long.
class Energy {
 public:
  enum class Need : std::uint8_t {
    none,
    tops_up,  ///< It has a charger while it has nothing to do, and nobody needs that more.
    soon,     ///< It has turned down a task, and will charge once it has done those that it has.
    waits,    ///< For a charger.
    charges,  ///< It has a charger, and takes no task until it has enough.
  };

  /// `power` must outlive it. `period` is the time between episodes. Waiting counts from `warm_up` on.
  Energy(const Power& power, Workload& work, const World& world, std::span<const Pose> starts, Time period,
         Time warm_up);

  /// For when the floor has a new obstacle. Chargers that it cuts off are given up.
  void change_floor(const World& world, const Reach& reach);

  /// The robot does no more work, and gives up its charger.
  void retire(int robot, Time now);

  [[nodiscard]] Gauge& gauge(int robot) { return robots_[robot].gauge; }
  [[nodiscard]] const Gauge& gauge(int robot) const { return robots_[robot].gauge; }
  [[nodiscard]] Need need(int robot) const { return robots_[robot].need; }
  [[nodiscard]] std::optional<Cell> charger_of(int robot) const { return robots_[robot].charger; }
  [[nodiscard]] bool has_chargers() const { return !chargers_.empty(); }

  /// How long a robot can stand on a tenth of its battery.
  [[nodiscard]] Time short_stay() const { return time_for(battery_.capacity / 10, battery_.standing); }

  /// The most that a robot may draw if it is told to stop this long from now.
  [[nodiscard]] double energy_to_stop(Time notice) const;

  /// The time that robots have waited for a charger up to `now`, summed over them.
  [[nodiscard]] Time time_waited(Time now) const;

  /// Whether the robot may be offered a task.
  [[nodiscard]] bool may_work(const Episode& episode, int robot);

  /// Whether the robot can do the trip. If not, the trip is given back or given up.
  bool accepts(const Episode& episode, Handout& handout);

  /// Tasks that were given up as a full battery would not do for them.
  [[nodiscard]] std::int64_t tasks_too_long() const { return too_long_; }

  /// Before tasks are handed out, and after.
  void finish_charges(const Episode& episode, const std::set<int>& retired);
  void send_to_chargers(const Episode& episode, const std::set<int>& retired);

  /// Whether the robot could go there, and from there to a charger. If not, it had better stay and give way.
  [[nodiscard]] bool can_afford_parking(const Episode& episode, int robot, Cell place) const;

  /// A serve that begins now may grow until then: the robot must still put its shelf down and get to a
  /// charger.
  [[nodiscard]] Time latest_serve_end(int robot, Time now, const Goal& detach) const;

 private:
  enum class Verdict : std::uint8_t { takes_it, charges_first, too_much_for_any };

  /// For a task that the robot would set out for from `cell`, with that level. It must be able to do it and
  /// get to a charger. Unless the task is too much for any robot, it is then treated as the verdict says.
  Verdict weigh(int robot, Cell cell, double level, std::span<const Goal> task);

  /// For a robot with no goals left. If it will have enough before the next episode, returns for how long it
  /// must still stand on its charger. That is free for the next robot from then on.
  std::optional<Time> finish_charge(const Episode& episode, int id);

  /// Gives chargers to those of these robots that need or can use one. They have no goals left.
  void hand_out(const Episode& episode, std::span<const int> free_robots);

  struct Robot {
    Gauge gauge;
    Need need = Need::none;
    double target = 0;  ///< The level at which it will leave the charger.
    std::optional<Cell> charger = std::nullopt;
    Time waiting_since = 0;
    Time refused_at = -1;  ///< The last episode in which it lacked the energy for a task.
  };

  [[nodiscard]] double level_after(const Episode& episode, int robot, std::span<const Goal> goals) const;
  [[nodiscard]] bool may_work(int robot, double level) const;
  [[nodiscard]] std::vector<int> robots_without_goals(const std::set<int>& retired);
  [[nodiscard]] Gauge gauge_at_start(const Episode& episode, int robot) const;
  [[nodiscard]] double energy_for(Standing from, std::span<const Goal> goals) const;
  [[nodiscard]] double drive_to_charger(Cell from) const;
  [[nodiscard]] double energy_to_charger(Cell from) const;
  static void release(Robot& robot);
  bool take_charger(const Episode& episode, int id, bool from_others);

  const Battery& battery_;
  Workload& work_;
  std::int64_t too_long_ = 0;
  const World* world_ = nullptr;
  Time period_;
  Time warm_up_;
  std::vector<Robot> robots_;
  std::vector<Cell> chargers_;     ///< Those that no obstacle has cut off.
  std::vector<float> mean_drive_;  ///< By cell: the seconds to a charger, averaged over the chargers.
  Time waited_ = 0;                ///< The sum of the waits for a charger that have ended.
};

}  // namespace kinofleet
