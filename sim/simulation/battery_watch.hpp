#pragma once

#include "kinofleet/sim/dispatch/energy.hpp"
#include "kinofleet/sim/execution/halts.hpp"
#include "kinofleet/sim/record/metrics.hpp"

namespace kinofleet {

/// Books what robots do on their gauges, and finds those that must stop before their batteries are flat.
class BatteryWatch {
 public:
  /// The arguments must outlive it.
  BatteryWatch(const Power& power, Energy& energy, const Delays& delays, Time duration);

  /// Books an action that has ended. Returns the spells of charging that came before it.
  Plan add(int robot, const Action& action);

  /// What is left of the action if the robot's battery goes flat in it, as it can only in a halt. Call before
  /// `add`.
  [[nodiscard]] std::optional<Action> part_with_power(int robot, Action action) const;

  /// Notes and returns the robots that might run flat if these plans were taken up or, with none, under their
  /// previous ones. Robots that keep to their times must be able to finish them. Others can be stopped at any
  /// episode, and must last until `next`.
  std::vector<int> find_flat(const Episode& episode, std::span<const Plan> plans, bool keeps_times,
                             Time next);

  /// After the last action of all.
  [[nodiscard]] BatteryTally tally() const;

  /// The run is to end sooner than was thought, but not before any action that has been added.
  void end_at(Time end) { duration_ = end; }

 private:
  [[nodiscard]] bool can_last(const Episode& episode, int id, const Plan& plan, Time next) const;
  [[nodiscard]] std::string cause_for(const Episode& episode, int robot) const;

  const Power& power_;
  Energy& energy_;
  Time duration_;
  std::vector<BatteryTally::Flat> flat_;
  std::map<int, Time> breakdowns_;     ///< By robot: when a scripted halt takes it out for good.
  std::map<int, Gauge> at_breakdown_;  ///< Its gauge then. What it drains afterwards is in no figure.
};

}  // namespace kinofleet
