#pragma once

#include "kinofleet/sim/errands/chargers.hpp"
#include "kinofleet/sim/errands/energy_outlook.hpp"

namespace kinofleet {

/// Decides who charges where, and for how long. Planners need know nothing of batteries: a robot is given a
/// `visit` to its charger, which the last resort will see it to, and then a `park` goal there.
class ChargerQueue {
 public:
  enum class Need : std::uint8_t {
    none,
    tops_up,  ///< It has a charger while it has nothing to do, and nobody needs that more.
    soon,     ///< It takes no further task, and will charge once it has done those that it has.
    waits,    ///< For a charger.
    charges,  ///< It has a charger, and takes no task until it has enough.
  };

  /// `power` must outlive it.
  ChargerQueue(const Power& power, const World& world, EnergyTiming timing);

  void change_floor(const World& world, const Reach& reach);
  void foresee_closures(const Round& round) { outlook_.foresee_closures(round, chargers_.cells()); }

  // An episode calls these in this order. `absent` are the robots that are retired or halted for long.

  /// Takes its charger from a robot that has enough, or cannot use it.
  void review(const Round& round, int id, bool is_absent);
  void call_ahead_of_rush(const Round& round, const std::set<int>& absent);

  /// Gives chargers to the robots without goals that need or can use one. None overtakes a robot that is
  /// `nearly_flat` into a lane.
  void send_to_chargers(const Round& round, const std::set<int>& absent, std::span<const Cell> nearly_flat);

  /// The robot is to charge once it has done its tasks: to the usual level or, if it `wants_all`, until it is
  /// full.
  void call(const Round& round, int id, bool wants_all);

  /// Sends the robot to charge for a task that begins in this cell. Returns false if no charge would do.
  bool plan_charge_for(const Round& round, int id, Cell first_goal, double from_there);
  void leave_charger(const Round& round, int id);

  /// For a fleet at rest: until when no charge ends, and no level falls to one at which a robot goes to
  /// charge.
  [[nodiscard]] Time idle_until(const Round& round) const;

  [[nodiscard]] Need need(int robot) const { return robots_[robot].need; }
  [[nodiscard]] const Chargers& chargers() const { return chargers_; }
  [[nodiscard]] const EnergyOutlook& outlook() const { return outlook_; }

  /// The robots whose need is `soon` or `waits`.
  [[nodiscard]] int queueing() const { return queueing_; }

  /// The time that robots have waited for a charger up to `now`, summed over them.
  [[nodiscard]] Time time_waited(Time now) const;

 private:
  struct Robot {
    Need need = Need::none;
    double target = 0;  ///< The level at which it will leave the charger.
    std::vector<Cell> suitable =
        {};                   ///< If not empty, the only chargers after which it can do the task it refused.
    bool has_docked = false;  ///< On the charger that it has.
    Time waiting_since = 0;
  };

  [[nodiscard]] bool is_on_its_charger(const Round& round, int robot) const;
  void set_need(const Round& round, int id, Need need);
  void release(const Round& round, int id);
  void finish_charge(const Round& round, int id);
  [[nodiscard]] bool must_let_one_out(const Round& round, int id, Cell charger) const;
  bool take_charger(const Round& round, const Chargers::Request& request, Need need);
  bool find_charger(const Round& round, int id, int robots_ahead);

  EnergyTiming timing_;
  EnergyOutlook outlook_;
  Chargers chargers_;
  std::vector<Robot> robots_;
  int queueing_ = 0;
  Time waited_ = 0;  ///< The sum of the waits for a charger that have ended.
};

}  // namespace kinofleet
