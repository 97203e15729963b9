#pragma once

#include "kinofleet/sim/dispatch/errands.hpp"
#include "kinofleet/sim/execution/halts.hpp"

namespace kinofleet {

/// Energy is in Wh.
struct BatteryTally {
  /// A robot that was stopped for good, as it would have run flat.
  struct Flat {
    int robot = 0;
    Time time = 0;  ///< When it was told to stop,
    Cell cell = 0;  ///< and where it then came to rest.
    std::string cause;
  };

  double lowest = 0;
  double lowest_share = 1;  ///< Of its own capacity, by any robot.
  double watt_hours = 0;    ///< Drawn by all robots.
  Time waiting = 0;         ///< For a charger after the warm-up, summed over robots.
  std::vector<Flat> flat = {};
  std::vector<double> levels = {};  ///< By robot, at the end.
  std::int64_t tasks_too_long = 0;
  std::int64_t tasks_broken_off = 0;
};

/// Books what robots do on their gauges, and finds those that must stop before their batteries are flat.
class Batteries {
 public:
  /// What it goes by to tell whether robots would run flat, and why.
  struct Outlook {
    const Episode& episode;
    const Floor& floor;
    const Workload& work;
    Time next;  ///< When the next episode is.
  };

  /// `power` must outlive it.
  Batteries(const Power& power, std::span<const Pose> starts, const Delays& delays);

  [[nodiscard]] std::span<Gauge> gauges() { return gauges_; }
  [[nodiscard]] std::span<const Gauge> gauges() const { return gauges_; }

  /// Books the part before `end` of an action that has ended. Returns the spells of charging that came before
  /// it.
  Plan add(int robot, const Action& action, Time end);

  /// When the robot's battery goes flat, as it can only in a halt; before the action if it is flat already.
  /// Call it before `add`.
  [[nodiscard]] Time powered_until(int robot, const Action& action) const;

  /// Notes and returns the robots that might run flat if these plans were taken up or, with none, under their
  /// previous ones. Robots that keep to their times must be able to finish them. Others can be stopped at any
  /// episode, and must last until the next.
  std::vector<int> find_flat(const Outlook& outlook, std::span<const Plan> plans, bool keeps_times);

  /// After the last action of all.
  [[nodiscard]] BatteryTally tally(const ErrandTally& errands) const;

 private:
  [[nodiscard]] bool can_last(const Outlook& outlook, int id, const Plan& plan) const;
  [[nodiscard]] std::string cause_for(const Outlook& outlook, int robot) const;

  const Power& power_;
  std::vector<Gauge> gauges_;  ///< By robot.
  std::vector<BatteryTally::Flat> flat_;
  std::map<int, Time> breakdowns_;     ///< By robot: when a scripted halt takes it out for good.
  std::map<int, Gauge> at_breakdown_;  ///< Its gauge then. What it drains afterwards is in no figure.
};

}  // namespace kinofleet
