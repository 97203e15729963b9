#pragma once

#include <optional>
#include <vector>

#include "kinofleet/sim/model/world.hpp"

namespace kinofleet {

/// What each robot has. Energy is in Wh, and power in W.
struct Battery {
  double capacity = 600;
  double standing = 20;    ///< Drawn at rest, also at goals and in halts.
  double driving = 100;    ///< Drawn while moving or turning,
  double loaded = 150;     ///< and while doing so with a shelf.
  double charging = 1200;  ///< Gained on a charger, net.
  double go_at = 0.3;      ///< This and the next are shares of the capacity.
  double leave_at = 0.8;

  bool operator==(const Battery&) const = default;

  /// Negative while it charges.
  [[nodiscard]] double draw(ActionKind kind, bool has_shelf) const {
    if (kind == ActionKind::move || kind == ActionKind::turn) return has_shelf ? loaded : driving;
    return kind == ActionKind::charge ? -charging : standing;
  }

  /// Of a robot that is always on the move, half the time with a shelf if it carries any.
  [[nodiscard]] double working_draw(bool carries_shelves) const {
    return std::max(standing, carries_shelves ? (driving + loaded) / 2 : driving);
  }
};

inline double watt_hours(double watts, Time time) { return watts * to_seconds(time) / 3600; }

/// How long it takes to draw or gain that much; kForever if that is longer than any run.
Time time_for(double watt_hours, double watts);

/// The most that a robot may draw if it is told to stop this long from now.
double energy_to_stop(const Battery& battery, const World& world, Model model, Time notice);

/// A fleet's batteries and chargers.
struct Power {
  Battery battery;
  std::vector<Cell> chargers;     ///< Those in use.
  std::vector<double> levels;     ///< By robot, at the start.
  std::vector<Battery> own = {};  ///< By robot, in place of `battery`. It is empty if the fleet has no kinds.

  [[nodiscard]] const Battery& of(int robot) const { return own.empty() ? battery : own[robot]; }

  /// Of any robot: from `go_at` to `leave_at` if it `is_usual`, and otherwise from flat to full.
  [[nodiscard]] Time longest_charge(bool is_usual) const;
};

/// Follows one robot's battery through its actions. A copy can be run ahead, to see what a plan would leave.
class Gauge {
 public:
  Gauge(const Battery& battery, Pose start, double level);

  /// From its last action on, the robot charges whenever it stands in that cell, until it is full.
  void plug_in(Cell charger);

  /// It goes on charging only until a move that begins at this time or later. An earlier one may be its drive
  /// to the charger, which is booked only once it has ended.
  void unplug(Time from) { leaves_from_ = from; }

  /// The robot stands still until then, if that is later than its last action.
  void rest_until(Time time);

  /// Rests until the action, and then does it. A `visit` to the robot's charger is only more rest.
  void add(const Action& action);

  /// The spells of charging since the last call, as actions.
  Plan take_charges();

  [[nodiscard]] const Standing& standing() const { return standing_; }
  [[nodiscard]] bool is_plugged_in() const { return charger_.has_value(); }
  [[nodiscard]] bool is_charging() const { return charger_ == standing_.pose.cell; }

  /// When the battery would be empty if the robot only stood, off any charger.
  [[nodiscard]] Time flat_at() const { return standing_.since + time_for(level_, battery_->standing); }

  /// These two are negative if the robot has been asked for more than it has.
  [[nodiscard]] double level() const { return level_; }
  [[nodiscard]] double lowest() const { return lowest_; }
  [[nodiscard]] double drawn() const { return drawn_; }

 private:
  void spend(ActionKind kind, Time until);

  const Battery* battery_;
  Standing standing_;
  double level_;
  double lowest_;
  double drawn_ = 0;
  std::optional<Cell> charger_;
  Time leaves_from_ = kForever;
  Plan charges_;
};

}  // namespace kinofleet
