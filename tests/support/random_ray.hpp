#pragma once

#include <optional>

#include "kinofleet/planners/speed/speed_solver.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

/// A straight line of cells with other robots' stays in them, for trying speed solvers.
class RayCase {
 public:
  RayCase(const Limits& limits, int length) : cells(length), kinematics(limits, 1.0, length) {
    taken.reset(length + 1, 2);
  }

  /// Random limits, and stays around the times at which a robot would pass.
  static RayCase at_random(std::uint64_t seed) {
    Random random(seed, Stream::planner);
    const Limits limits{random.between(1, 3), random.between(0.3, 1.5), random.between(0.3, 1.5)};
    RayCase ray(limits, 1 + random.below(16));
    for (int stays = 1 + random.below(6); stays > 0; --stays) {
      const int cell = random.below(ray.cells + 1);
      const double begin = to_seconds(ray.kinematics.occupancy(ray.cells, cell).end) + random.between(-2, 7);
      if (begin > 0) ray.block(cell, begin, begin + random.between(0.5, 6));
    }
    return ray;
  }

  void block(Cell cell, double from, double until) {
    taken.reserve(cell, {{from_seconds(from), from_seconds(until)}, 1});
  }

  /// The earliest move to the last cell, asked for as SSIPP does.
  std::optional<Move> solve(SpeedSolver& solver) {
    safe_.reset(taken, 0, 0);
    const Ray ray{kinematics, safe_, 0, 1, *safe_.lasting_until(0, 0)};
    Time carry = 0;
    Time bound = 0;
    for (int length = 1; length <= cells && bound < kForever; ++length)
      bound = solver.bound_arrival(ray, length, carry);
    for (const Interval* safe = ray.safe_until(cells, bound); bound < kForever && safe->begin < kForever;
         ++safe) {
      if (auto move = solver.solve(ray, cells, {std::max(bound, safe->begin + 1), safe->end + 1}))
        return move;
    }
    return std::nullopt;
  }

  int cells;
  Kinematics kinematics;
  Reservations taken;

 private:
  SafeIntervals safe_;
};

}  // namespace kinofleet
