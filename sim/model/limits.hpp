#pragma once

namespace kinofleet {

/// What a robot can do.
struct Limits {
  double max_speed = 2.0;     ///< m/s
  double acceleration = 0.5;  ///< m/s²
  double deceleration = 0.5;  ///< m/s², positive
  double turn_90 = 1.0;       ///< s
  double turn_180 = 1.8;      ///< s

  bool operator==(const Limits&) const = default;
};

}  // namespace kinofleet
