#pragma once

#include <memory>
#include <optional>

#include "kinofleet/planners/reservations/safe_intervals.hpp"
#include "kinofleet/sim/model/kinematics.hpp"
#include "kinofleet/sim/model/owned.hpp"

namespace kinofleet {

/// The straight line ahead of a robot at rest.
struct Ray {
  const Kinematics& kinematics;  ///< For the moves from here. Only BAS heeds its zones.
  SafeIntervals& safe;
  Cell from;
  int step;       ///< From one cell to the next.
  Interval rest;  ///< The robot can leave from `begin`, and must be out of its cell by `end`.
  Time latest_departure = kForever / 2;  ///< Only BAS heeds it.

  /// So many cells ahead are known to be safe. Only for a robot with one time to leave.
  int clear_cells = 0;

  /// The first safe interval of the `index`-th cell ahead that ends at or after `time`.
  [[nodiscard]] const Interval* safe_until(int index, Time time) const {
    return safe.lasting_until(from + index * step, time);
  }
};

struct Move {
  Time departure = 0;
  Time arrival = 0;
  std::shared_ptr<const SpeedProfile> profile = nullptr;  ///< None means the fastest.
};

/// Level 3 of MASS: finds a speed profile along a ray that keeps to the safe intervals.
class SpeedSolver {
 public:
  virtual ~SpeedSolver() = default;

  /// As `Planner::copy`.
  [[nodiscard]] virtual std::unique_ptr<SpeedSolver> copy() const { return nullptr; }

  /// A cheap lower bound on the arrival of a move over `cells`; kForever if neither it nor a longer one can
  /// be made. It is called with 1, 2, 3... and may keep a time in `carry`, which starts as `ray.rest.begin`.
  virtual Time bound_arrival(const Ray& ray, int cells, Time& carry) = 0;

  /// The earliest move over `cells`, if it arrives before `arrival.end`. `arrival` lies within one safe
  /// interval of the last cell, and no move into that interval arrives before `arrival.begin`.
  virtual std::optional<Move> solve(const Ray& ray, int cells, Interval arrival) = 0;

  /// Whether a call can take so long that each one should be timed.
  [[nodiscard]] virtual bool is_slow() const { return false; }
};

}  // namespace kinofleet
