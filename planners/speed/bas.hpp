#pragma once

#include <algorithm>

#include "kinofleet/planners/speed/speed_solver.hpp"

namespace kinofleet {

/// The Binary Acceleration Solver: wait, then drive the fastest profile. The cells' times are fixed offsets
/// from the departure, so the shortest wait is found by a scan and needs no LP.
class BinaryAccelerationSolver final : public SpeedSolver {
 public:
  Time bound_arrival(const Ray& ray, int cells, Time& carry) override;
  std::optional<Move> solve(const Ray& ray, int cells, Interval arrival) override;

  [[nodiscard]] std::unique_ptr<SpeedSolver> copy() const override {
    return std::make_unique<BinaryAccelerationSolver>(*this);
  }
};

/// The earliest departure from `departure` to `latest` for which cells 1 to `last` are safe during
/// `occupancy(index)`, counted from the departure; kForever if there is none before the robot has to be gone.
template <typename Occupancy>
Time earliest_departure(const Ray& ray, int last, Time departure, Time latest, Occupancy occupancy) {
  latest = std::min({latest, ray.rest.end - occupancy(0).end, ray.latest_departure});
  // From the far end, where new conflicts turn up. Every delay means looking at all cells again.
  for (int index = last; index > ray.clear_cells && departure <= latest;) {
    const Interval needed = occupancy(index);
    const Time allowed = ray.safe_until(index, departure + needed.end)->begin - needed.begin;
    index = allowed > departure ? last : index - 1;
    departure = std::max(departure, allowed);
  }
  return departure <= latest ? departure : kForever;
}

// These are the inner loop of most searches, which inline them.

inline Time BinaryAccelerationSolver::bound_arrival(const Ray& ray, int cells, Time& carry) {
  // All longer moves pass the cells before the braking zone alike, so `carry` is a departure that suits
  // those.
  const int shared = cells - ray.kinematics.braking_cells() - 1;
  if (shared > 0) {
    const Interval needed = ray.kinematics.cruising_occupancy(shared).shifted(carry);
    if (ray.safe_until(shared, needed.end)->begin > needed.begin) {
      carry = earliest_departure(ray, shared, carry, kForever,
                                 [&](int index) { return ray.kinematics.cruising_occupancy(index); });
      if (carry == kForever) return kForever;
    }
  }
  return carry + ray.kinematics.move_time(cells);
}

inline std::optional<Move> BinaryAccelerationSolver::solve(const Ray& ray, int cells, Interval arrival) {
  const Time duration = ray.kinematics.move_time(cells);
  const Time departure = earliest_departure(
      ray, cells, std::max(ray.rest.begin, arrival.begin - duration), arrival.end - duration - 1,
      [&](int index) { return ray.kinematics.occupancy(cells, index); });
  if (departure == kForever) return std::nullopt;
  return Move{departure, departure + duration};
}

}  // namespace kinofleet
