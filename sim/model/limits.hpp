#pragma once

#include <string>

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

/// No robot is faster than `max_speed` while any part of it is in one of these cells.
struct Zone {
  std::string name;
  int left = 0;  ///< Both ends are included.
  int top = 0;
  int right = 0;
  int bottom = 0;
  double max_speed = 0;  ///< m/s

  [[nodiscard]] bool contains(int x, int y) const {
    return x >= left && x <= right && y >= top && y <= bottom;
  }
  bool operator==(const Zone&) const = default;
};

}  // namespace kinofleet
