#pragma once

#include <limits>
#include <vector>

#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// Decides which robots may set off for one station. A fixed number of tickets would either starve a far
/// station or crowd a near one, so robots are admitted by when they would arrive.
class Admission {
 public:
  /// What no robot may be expected to meet when it arrives.
  struct Bounds {
    Time longest_wait = kForever;
    int most_ahead =
        std::numeric_limits<int>::max();  ///< Robots before it that have yet to leave the station.
    Time lane_time =
        0;  ///< From the start of the queue lane to the station. `most_ahead` applies at that start.
  };

  struct Visit {
    Time arrival;
    Time turn;                     ///< From the start of its service to that of the next robot's.
    Time longest_wait = kForever;  ///< If that is less than the station's own bound.
  };

  explicit Admission(Bounds bounds) : bounds_(bounds) {}

  /// Notes a robot that is already on its way.
  void expect(Visit visit) { insert(visit); }

  [[nodiscard]] bool expects_nobody() const { return visits_.empty(); }

  /// Admits a robot unless it, or one that it would hold up, would pass the bounds.
  bool admit(Visit visit);

 private:
  std::vector<Visit>::iterator insert(Visit visit);

  Bounds bounds_;
  std::vector<Visit> visits_;  ///< By arrival.
};

}  // namespace kinofleet
