#pragma once

#include <vector>

#include "kinofleet/sim/model/kinematics.hpp"

namespace kinofleet {

/// A piece of straight motion from one cell centre to another. At each end the robot rests or has top speed.
struct Primitive {
  bool starts_moving = false;
  bool ends_moving = false;
  Time duration = 0;
  std::vector<Interval> occupancy;  ///< By cell swept, the first included; counted from its start.

  [[nodiscard]] int cells() const { return static_cast<int>(occupancy.size()) - 1; }
};

/// Speed up, cruise one cell, and brake, as published; each over the whole number of cells that the limits
/// call for. With `short_moves`, also every move from rest to rest that is too short for those.
std::vector<Primitive> derive_primitives(const Kinematics& kinematics, int longest_move, bool short_moves);

}  // namespace kinofleet
