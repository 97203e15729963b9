#pragma once

#include "kinofleet/sim/dispatch/round.hpp"
#include "kinofleet/sim/errands/energy_forecast.hpp"

namespace kinofleet {

// These numbers, and those of the files that use them, were fitted on the suite `mixed`, whose batteries last
// a few tasks.

/// Margins for traffic, as factors on the energy for driving. A robot takes a task with the first, and breaks
/// it off once the second is too much.
inline constexpr double kMarginToBegin = 2;
inline constexpr double kMarginToGoOn = 1.4;

/// Shares of the capacity. A robot below the first, and below `leave_at`, tops up if it has nothing to do.
inline constexpr double kWorthToppingUp = 0.9;
inline constexpr double kAsGoodAsFull = 0.98;

/// How the run is timed, as far as energy is concerned.
struct EnergyTiming {
  Time period = 0;   ///< Between episodes.
  Time latency = 0;  ///< Of planning.
  Time halt = 0;     ///< The longest that a random halt lasts.
  Time warm_up = 0;  ///< Waiting counts from then on.

  /// From one episode until the plans of the next take effect.
  [[nodiscard]] Time notice() const { return std::max(period, latency) + latency; }
};

/// What each robot will have when its new plan begins, and what it would need for a task. Energy is in Wh.
class EnergyOutlook {
 public:
  /// `power` must outlive it.
  EnergyOutlook(const Power& power, const World& world, EnergyTiming timing);

  /// `chargers` are those that can be used.
  void change_floor(const World& world, std::span<const Cell> chargers);

  /// In each episode, before all else.
  void foresee_closures(const Round& round, std::span<const Cell> chargers);

  /// The robot's gauge once it has done what it is committed to.
  [[nodiscard]] static Gauge gauge_at_start(const Round& round, int robot);

  /// Reads that gauge, for the rest of the episode.
  void read_level(const Round& round, int robot) { levels_[robot] = gauge_at_start(round, robot).level(); }
  [[nodiscard]] double level_of(int robot) const { return levels_[robot]; }
  [[nodiscard]] double level_after_agenda(const Round& round, int robot) const;

  [[nodiscard]] const EnergyForecast& forecast(int robot) const { return forecasts_[kinds_[robot]]; }
  [[nodiscard]] const Battery& battery(int robot) const { return forecast(robot).battery(); }
  [[nodiscard]] double share(int robot, double of_capacity) const {
    return of_capacity * battery(robot).capacity;
  }
  [[nodiscard]] double low_level(int robot) const { return share(robot, battery(robot).go_at); }

  /// Its level as a share of its capacity, by which robots of different kinds are compared.
  [[nodiscard]] double fullness(int robot) const { return levels_[robot] / battery(robot).capacity; }

  /// With a margin, for the task and the way on to a charger.
  [[nodiscard]] double needed_for(int robot, std::span<const Goal> task) const;

  /// Whether a robot of another kind could do the task on a full battery, from the charger nearest to it.
  [[nodiscard]] bool suits_another_kind(const Round& round, int id, std::span<const Goal> task) const;

  /// How long every robot can stand on a tenth of its battery.
  [[nodiscard]] Time short_stay() const;

 private:
  std::vector<EnergyForecast> forecasts_;  ///< One for each kind that has robots.
  std::vector<std::size_t> kinds_;         ///< By robot: its place among those.
  std::vector<double> levels_;
  bool has_chargers_ = false;
  const World* base_ = nullptr;
  std::vector<std::size_t> closed_areas_;  ///< Those that the forecasts drive round,
  std::shared_ptr<const World> closed_;    ///< and the floor without them.
};

}  // namespace kinofleet
