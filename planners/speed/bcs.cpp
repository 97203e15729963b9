#include "kinofleet/planners/speed/bcs.hpp"

#include <algorithm>

#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {
namespace {

/// The search on the action time ends this close to the optimum, as a share of a move of one cell.
constexpr double kPrecision = 0.01;

}  // namespace

Time BezierCurveSolver::bound_arrival(const Ray& ray, int cells, Time& carry) {
  return exact_.bound_arrival(ray, cells, carry);
}

const BezierCurveSolver::FreeRun& BezierCurveSolver::free_run(const Kinematics& kinematics, int cells) {
  const Limits& limits = kinematics.limits();
  FreeRun& run =
      free_runs_[{limits.max_speed, limits.acceleration, limits.deceleration, kinematics.cell_size(), cells}];
  if (run.profile) return run;
  const double least = to_seconds(kinematics.move_time(cells));
  run.profile = std::make_shared<SpeedProfile>(
      fit_.shortest(limits, cells * kinematics.cell_size(), {}, least, 4 * least, least * 1e-5).value());
  run.duration = round_up(run.profile->duration());
  for (int index = 0; index <= cells; ++index) {
    run.occupancy.push_back(profile_occupancy(*run.profile, kinematics.cell_size(), index));
  }
  return run;
}

std::optional<Move> BezierCurveSolver::solve(const Ray& ray, int cells, Interval arrival) {
  const FreeRun& run = free_run(ray.kinematics, cells);
  const Time first_try = std::max(ray.rest.begin, arrival.begin - run.duration);
  const Time departure = earliest_departure(ray, cells, first_try, arrival.end - run.duration - 1,
                                            [&](int index) { return run.occupancy[index]; });
  std::optional<Move> best;
  if (departure < kForever) best = {departure, departure + run.duration, run.profile};
  if (departure == first_try) return best;

  // A curve trails the exact optimum by about as much as on a free ray, so smaller gains are not worth an LP.
  const Time handicap = run.duration - ray.kinematics.move_time(cells);
  if (best) arrival.end = best->arrival;
  const std::optional<Move> guide =
      exact_.solve_by_corners(ray, cells, {arrival.begin, arrival.end - handicap});
  std::optional<Move> fitted = guide ? fit_along(ray, cells, *guide, arrival.end) : std::nullopt;
  return fitted ? fitted : best;
}

/// Fits a curve through the safe intervals that `guide` passes.
std::optional<Move> BezierCurveSolver::fit_along(const Ray& ray, int cells, const Move& guide, Time bound) {
  const double cell_size = ray.kinematics.cell_size();
  const Time least = guide.arrival - guide.departure;
  const Time head_start = free_run(ray.kinematics, cells).duration - ray.kinematics.move_time(cells);
  const Time first_cell_opens =
      ray.safe_until(1, guide.departure + profile_occupancy(*guide.profile, cell_size, 1).end)->begin;
  // A curve gets going more gently than its guide, so it sets off earlier if it may.
  const Time departure = std::max({ray.rest.begin, first_cell_opens, guide.departure - 2 * head_start});
  const Time latest = std::min(bound, guide.arrival + least);
  corners_.clear();
  for (int index = 0; index <= cells; ++index) {
    const Time left = guide.departure + profile_occupancy(*guide.profile, cell_size, index).end;
    const Interval safe =
        index == 0 ? Interval{0, ray.rest.end} : *ray.safe_until(index, std::min(left, guide.arrival));
    if (safe.begin > departure + ray.kinematics.cruising_occupancy(index).begin) {
      corners_.push_back({to_seconds(safe.begin - departure), (index - 1) * cell_size, false});
    }
    if (index < cells && safe.end < latest)
      corners_.push_back({to_seconds(safe.end - departure), (index + 1) * cell_size, true});
  }
  std::optional<SpeedProfile> curve = fit_.shortest(
      ray.kinematics.limits(), cells * cell_size, corners_, to_seconds(guide.arrival - departure),
      to_seconds(latest - departure - 1), kPrecision * to_seconds(ray.kinematics.move_time(1)));
  if (!curve) return std::nullopt;
  const Time arrival = departure + round_up(curve->duration());
  return Move{departure, arrival, std::make_shared<SpeedProfile>(std::move(*curve))};
}

}  // namespace kinofleet
