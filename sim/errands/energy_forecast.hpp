#pragma once

#include "kinofleet/sim/model/battery.hpp"

namespace kinofleet {

/// Guesses at what a robot of one kind will draw, in Wh. A `margin` allows for traffic: driving is taken to
/// cost that many times what it would if the robot were alone.
class EnergyForecast {
 public:
  /// It is for robots like this one, and `power` must outlive it. A robot may go on for `notice` before a new
  /// plan takes effect, and may lose `halt` to halts.
  EnergyForecast(const Power& power, int robot, Model model, Time notice, Time halt)
      : battery_(power.of(robot)),
        model_(model),
        robots_(power.levels.size()),
        longest_charge_(power.longest_charge(true)),
        notice_(notice),
        halt_(halt) {}

  [[nodiscard]] const Battery& battery() const { return battery_; }

  /// `chargers` are those that can be used. `closed` is the floor without the areas to drive round, if there
  /// are any.
  void change_floor(const World& world, const World* closed, std::span<const Cell> chargers);

  [[nodiscard]] double for_standing(Time time) const { return watt_hours(battery_.standing, time); }
  [[nodiscard]] double for_waiting(Time time) const;  ///< For a charger.
  [[nodiscard]] double for_goals(Standing from, std::span<const Goal> goals, double margin) const;

  /// For a drive without a shelf, and what the robot must have left to be allowed to go on.
  [[nodiscard]] double for_drive(Time time, double margin) const;

  /// The most that a robot may draw if it is told to stop this long from now.
  [[nodiscard]] double to_stop(Time notice) const {
    return energy_to_stop(battery_, *world_, model_, notice);
  }

  /// To the nearest; 0 if there is none.
  [[nodiscard]] Time time_to_charger(Cell from) const { return from_seconds(nearest_[from]); }
  [[nodiscard]] double to_charger(Cell from, double margin) const {
    return for_drive(time_to_charger(from), margin);
  }

  /// For how long any robot of the fleet keeps a charger from the next.
  [[nodiscard]] Time turn() const;

  /// What is kept for halts, and for the wait for a charger. It is more while many robots are `queueing`.
  [[nodiscard]] double reserve(int queueing = 0) const;

 private:
  [[nodiscard]] Time time_to_drive(const Standing& from, Cell to) const;

  const Battery& battery_;
  Model model_;
  std::size_t robots_;
  Time longest_charge_;
  Time notice_;
  Time halt_;
  const World* world_ = nullptr;
  const World* closed_ = nullptr;
  std::size_t chargers_ = 0;
  std::vector<float> nearest_;  ///< By cell: the seconds to the nearest charger.
};

}  // namespace kinofleet
