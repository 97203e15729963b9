#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/sim/model/limits.hpp"

namespace kinofleet {

/// A stretch of constant acceleration.
struct Phase {
  double seconds = 0;
  double acceleration = 0;  ///< m/s²
};

/// It holds on a stretch of a straight way, from the end of the stretch before it.
struct SpeedLimit {
  double end = 0;  ///< Metres from the start of the way.
  double max_speed = 0;
};

/// Distance travelled against time during one move, in metres and seconds from its start.
class SpeedProfile {
 public:
  static SpeedProfile from_phases(std::vector<Phase> phases);

  /// `points` are the control points of distance travelled.
  static SpeedProfile from_bezier(double duration, std::vector<double> points);

  /// The quickest way over `distance` from rest to rest.
  static SpeedProfile fastest(double distance, const Limits& limits);

  /// One of these two is empty.
  [[nodiscard]] const std::vector<Phase>& phases() const { return phases_; }
  [[nodiscard]] const std::vector<double>& bezier_points() const { return points_; }

  [[nodiscard]] double duration() const { return duration_; }
  [[nodiscard]] double position(double time) const;
  [[nodiscard]] double speed(double time) const;

  /// The first time at which the robot has come this far; the duration if it never does.
  [[nodiscard]] double time_at(double distance) const;

  /// The highest speed on the way from one distance to another.
  [[nodiscard]] double top_speed(double from, double to) const;

  /// Why this is no rest-to-rest move over `distance` within `limits`; nothing if it is one.
  [[nodiscard]] std::optional<std::string> fault(double distance, const Limits& limits,
                                                 double tolerance) const;

 private:
  SpeedProfile() = default;

  std::vector<Phase> phases_;
  std::vector<double> points_;
  double duration_ = 0;
};

/// The quickest phases that bring a robot moving at `speed` to rest `distance` further on.
/// It must be able to brake within that distance. Some of the three may take no time.
std::array<Phase, 3> fastest_phases(double distance, double speed, const Limits& limits);

/// Appends the quickest phases from `position` to rest at `target`, within the limits of the stretches. Past
/// the last of those, only `limits` hold. The robot must be able to brake in time for all of them.
void append_fastest_phases(std::vector<Phase>& phases, double position, double speed, double target,
                           const Limits& limits, std::span<const SpeedLimit> stretches);

/// Appends phases, leaving out empty ones and joining those with equal acceleration.
void append_phases(std::vector<Phase>& phases, std::span<const Phase> more);

double total_seconds(std::span<const Phase> phases);

/// As SpeedProfile::time_at.
double time_at(std::span<const Phase> phases, double distance);

}  // namespace kinofleet
