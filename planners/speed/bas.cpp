#include "kinofleet/planners/speed/bas.hpp"

namespace kinofleet {

Time BinaryAccelerationSolver::bound_arrival(const Ray& ray, int cells, Time& carry) {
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

std::optional<Move> BinaryAccelerationSolver::solve(const Ray& ray, int cells, Interval arrival) {
  const Time duration = ray.kinematics.move_time(cells);
  const Time departure = earliest_departure(
      ray, cells, std::max(ray.rest.begin, arrival.begin - duration), arrival.end - duration - 1,
      [&](int index) { return ray.kinematics.occupancy(cells, index); });
  if (departure == kForever) return std::nullopt;
  return Move{departure, departure + duration};
}

}  // namespace kinofleet
