#pragma once

#include "kinofleet/sim/dispatch/chargers.hpp"
#include "kinofleet/sim/dispatch/workload.hpp"

namespace kinofleet {

/// Keeps the robots' gauges, and decides who may work, who must charge, and for how long. Planners need know
/// nothing of batteries: a robot is given a `visit` to its charger, which the last resort will see it to, and
/// then a `park` goal there.
class Energy {
 public:
  enum class Need : std::uint8_t {
    none,
    tops_up,  ///< It has a charger while it has nothing to do, and nobody needs that more.
    soon,     ///< It takes no further task, and will charge once it has done those that it has.
    waits,    ///< For a charger.
    charges,  ///< It has a charger, and takes no task until it has enough.
  };

  struct Timing {
    Time period = 0;   ///< Between episodes.
    Time latency = 0;  ///< Of planning.
    Time halt = 0;     ///< The longest that a random halt lasts.
    Time warm_up = 0;  ///< Waiting counts from then on.

    /// From one episode until the plans of the next take effect.
    [[nodiscard]] Time notice() const { return std::max(period, latency) + latency; }
  };

  /// The arguments but `starts` must outlive it.
  Energy(const Power& power, const TaskRules& rules, Workload& work, const Reach& reach, const Access& access,
         const World& world, std::span<const Pose> starts, Timing timing);

  // An episode calls these, in this order. `absent` are the robots that are retired or halted for long.

  /// For when the floor has a new obstacle.
  void change_floor(const World& world);

  /// Takes chargers from robots that have enough or cannot use them, and tasks from those that can no longer
  /// afford them.
  void review(Episode& episode, const std::set<int>& absent);

  /// Whether the robot may be offered a task.
  [[nodiscard]] bool may_work(const Episode& episode, int robot);

  /// Whether the robot can do the trip, with this wait for its station. If not, the trip is given back or up.
  bool accepts(const Episode& episode, Handout& handout, Time wait);

  /// Lets the robots that were offered a task for a larger battery ask again, once the others have had their
  /// turn. Until `return_long_tasks`, such tasks are set aside, or they would be offered without end. Returns
  /// whether there is such a robot.
  bool look_past_long_tasks();
  void return_long_tasks();

  /// Gives chargers to the robots without goals that need or can use one.
  void send_to_chargers(Episode& episode, const std::set<int>& absent);

  /// For a fleet at rest: until when no charge ends, and no level falls to one at which a robot goes to
  /// charge.
  [[nodiscard]] Time idle_until(const Episode& episode) const;

  /// Whether the robot could go there, and from there to a charger. If not, it had better stay and give way.
  [[nodiscard]] bool can_afford_parking(const Episode& episode, int robot, Cell place) const;

  /// A serve that begins now may grow until then: the robot must still put its shelf down and get to a
  /// charger.
  [[nodiscard]] Time latest_serve_end(int robot, Time now, const Goal& detach) const;

  [[nodiscard]] Gauge& gauge(int robot) { return robots_[robot].gauge; }
  [[nodiscard]] const Gauge& gauge(int robot) const { return robots_[robot].gauge; }
  [[nodiscard]] Need need(int robot) const { return robots_[robot].need; }
  [[nodiscard]] const Chargers& chargers() const { return chargers_; }
  [[nodiscard]] const Access& access() const { return access_; }
  [[nodiscard]] const EnergyForecast& forecast(int robot) const { return *robots_[robot].forecast; }

  /// How long every robot can stand on a tenth of its battery.
  [[nodiscard]] Time short_stay() const;

  /// The time that robots have waited for a charger up to `now`, summed over them.
  [[nodiscard]] Time time_waited(Time now) const;

  /// Tasks that were given up as a full battery would not do for them.
  [[nodiscard]] std::int64_t tasks_too_long() const { return too_long_; }

  /// Tasks that robots broke off to charge.
  [[nodiscard]] std::int64_t tasks_broken_off() const { return broken_off_; }

 private:
  struct Robot {
    Gauge gauge;
    const EnergyForecast* forecast;
    Need need = Need::none;
    double level = 0;   ///< At its start in the present episode.
    double target = 0;  ///< The level at which it will leave the charger.
    std::vector<Cell> suitable =
        {};                   ///< If not empty, the only chargers after which it can do the task it refused.
    bool has_docked = false;  ///< On the charger that it has.
    Time waiting_since = 0;
    Time refused_at = -kForever;  ///< The last episode in which it lacked the energy for a task.
  };

  [[nodiscard]] const Battery& battery(int robot) const { return forecast(robot).battery(); }
  [[nodiscard]] double share(int robot, double of_capacity) const {
    return of_capacity * battery(robot).capacity;
  }
  [[nodiscard]] double low_level(int robot) const { return share(robot, battery(robot).go_at); }

  /// Its level as a share of its capacity, by which robots of different kinds are compared.
  [[nodiscard]] double fullness(int robot) const { return robots_[robot].level / battery(robot).capacity; }

  /// With a margin, for the task and the way on to a charger.
  [[nodiscard]] double needed_for(int robot, std::span<const Goal> task) const;
  [[nodiscard]] bool suits_another_kind(int id, std::span<const Goal> task, const Episode& episode) const;
  [[nodiscard]] Gauge gauge_at_start(const Episode& episode, int robot) const;
  [[nodiscard]] double level_after_agenda(const Episode& episode, int robot);
  [[nodiscard]] bool is_on_its_charger(const Episode& episode, int robot) const;
  void set_need(const Episode& episode, int id, Need need);
  void release(Episode& episode, int id);
  void leave_charger(const Episode& episode, int id);
  void finish_charge(Episode& episode, int id);
  void recall_if_short(Episode& episode, int id);
  void call_ahead_of_rush(const Episode& episode, const std::set<int>& absent);
  bool plan_charge_for(const Episode& episode, int id, Cell first_goal, double from_there);
  bool take_charger(Episode& episode, const Chargers::Request& request, Need need);
  bool find_charger(Episode& episode, int id, int robots_ahead);

  const TaskRules& rules_;
  Workload& work_;
  const Reach& reach_;
  const Access& access_;
  Timing timing_;
  std::deque<EnergyForecast> forecasts_;  ///< One for each kind.
  Chargers chargers_;
  std::vector<Robot> robots_;
  std::vector<Cell> nearly_flat_;  ///< Where robots are that have begun to use up their reserve.
  int queueing_ = 0;               ///< Robots whose need is `soon` or `waits`.
  Time waited_ = 0;                ///< The sum of the waits for a charger that have ended.
  std::int64_t too_long_ = 0;
  std::int64_t broken_off_ = 0;
  std::vector<int> offered_too_long_;  ///< In this episode, a task that only another kind can do.
  std::vector<Trip> set_aside_;
  bool sets_aside_ = false;
};

}  // namespace kinofleet
