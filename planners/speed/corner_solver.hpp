#pragma once

#include <array>
#include <span>
#include <vector>

#include "kinofleet/sim/model/limits.hpp"
#include "kinofleet/sim/model/speed_profile.hpp"

namespace kinofleet {

/// A point in the plane of time and distance that a move must pass on one side.
struct Corner {
  double time = 0;      ///< Seconds from when the robot is ready.
  double distance = 0;  ///< Metres.
  bool passed = false;  ///< By then the robot must be past it; otherwise it must not be yet.
};

/// Finds the time-optimal rest-to-rest motion among corners, in closed form.
///
/// The motions that satisfy the corners are a convex set. So the speeds with which one can touch a corner are
/// an interval, and each end of it is reached by a bang-bang piece from an earlier corner or from the start.
/// The same holds for the arrival. See Johnson and Hauser, "Optimal acceleration-bounded trajectory planning
/// in dynamic environments along a specified path".
class CornerSolver {
 public:
  /// `corners` are ordered by time. Returns false if no motion satisfies them; otherwise `phases` has one,
  /// from time 0 and with any wait at the start as a phase.
  bool solve(const Limits& limits, double length, std::span<const Corner> corners,
             std::vector<Phase>& phases);

 private:
  /// The slowest and the fastest way to be exactly at a corner.
  struct Touch {
    double time = 0;
    double distance = 0;
    bool reachable = false;
    std::array<double, 2> speeds{};
    std::array<std::vector<Phase>, 2> phases;
  };

  void reach(Touch& target, const Touch& from, std::span<const Corner> between) const;
  static void phases_to(const Touch& touch, double speed, std::vector<Phase>& phases);

  Limits limits_;
  std::vector<Touch> touches_;  ///< The start, then the corners.
};

}  // namespace kinofleet
