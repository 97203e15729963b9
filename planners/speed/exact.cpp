#include "kinofleet/planners/speed/exact.hpp"

#include <algorithm>

#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {
namespace {

/// A gain below this is rounding, and no reason to give up the plain profile.
constexpr Time kNegligibleGain = 10;

/// A lower bound, from `time` on, for starting into the `index`-th cell. It assumes a robot that can change
/// speed at once, but needs a safe interval in each cell on the way. Past `effort` it looks no further back.
Time earliest_entry(const Ray& ray, int index, Time time, int& effort) {
  const Kinematics& kinematics = ray.kinematics;
  const Time cruise = kinematics.cruise_time();
  Time reachable = ray.rest.begin;  // The cell behind can be reached in its intervals that open by then.
  while (time < kForever) {
    time = std::max(time, ray.safe_until(index, time + cruise)->begin);
    if (index == 1) return time + kinematics.cruising_occupancy(0).end <= ray.rest.end ? time : kForever;
    if (time >= kForever) break;
    const Time behind_opens = ray.safe_until(index - 1, time + cruise)->begin;
    if (behind_opens <= reachable || --effort < 0) return time;
    reachable = earliest_entry(ray, index - 1, behind_opens, effort);
    time = std::max(time, reachable + cruise);
  }
  return kForever;
}

}  // namespace

/// The paper's relaxation: `carry` is the earliest time to enter this cell, were speed all that is limited.
Time ExactSolver::bound_arrival(const Ray& ray, int cells, Time& carry) {
  const Kinematics& kinematics = ray.kinematics;
  int effort = 2 * cells;
  const Time enter = earliest_entry(
      ray, cells, std::max(carry, ray.rest.begin + kinematics.cruising_occupancy(cells).begin), effort);
  if (enter == kForever) return kForever;
  carry = enter + kinematics.cruise_time();
  return std::max(ray.rest.begin + kinematics.move_time(cells), enter + kinematics.least_entry_time());
}

std::optional<Move> ExactSolver::solve(const Ray& ray, int cells, Interval arrival) {
  // Rounding can put the bound a microsecond past the plain move, which must not be held back by that.
  std::optional<Move> plain = waiting_.solve(ray, cells, {arrival.begin - kNegligibleGain, arrival.end});
  if (plain) arrival.end = plain->arrival - kNegligibleGain;
  std::optional<Move> better = solve_by_corners(ray, cells, arrival);
  return better ? better : plain;
}

std::optional<Move> ExactSolver::solve_by_corners(const Ray& ray, int cells, Interval arrival) {
  if (arrival.end <= arrival.begin) return std::nullopt;
  best_arrival_ = arrival.end;
  corners_.clear();
  const Time last_cell_opens = ray.safe_until(cells, arrival.begin)->begin;
  if (last_cell_opens > ray.rest.begin) {
    branch_with(ray, cells, last_cell_opens, cells - 1, false);
  } else {
    branch(ray, cells);
  }
  if (best_arrival_ == arrival.end) return std::nullopt;

  Time departure = ray.rest.begin;
  if (Phase& wait = best_phases_.front(); wait.acceleration == 0) {
    const Time whole = round_down(wait.seconds);
    departure += whole;
    wait.seconds -= to_seconds(whole);
    if (wait.seconds < 1e-9) best_phases_.erase(best_phases_.begin());
  }
  auto profile = std::make_shared<SpeedProfile>(SpeedProfile::from_phases(best_phases_));
  return Move{departure, departure + round_up(profile->duration()), profile};
}

void ExactSolver::branch_with(const Ray& ray, int cells, Time time, int centre, bool passed) {
  if (time >= kForever || (passed && (centre > cells || time <= ray.rest.begin))) return;
  const Corner corner{to_seconds(time - ray.rest.begin), centre * ray.kinematics.cell_size(), passed};
  const auto is_known = [&](const Corner& other) {
    return other.time == corner.time && other.distance == corner.distance && other.passed == passed;
  };
  if (std::ranges::any_of(corners_, is_known)) return;  // Only rounding can break a corner that is there.
  const auto at = std::ranges::upper_bound(corners_, corner.time, {}, &Corner::time) - corners_.begin();
  corners_.insert(corners_.begin() + at, corner);
  branch(ray, cells);
  corners_.erase(corners_.begin() + at);
}

void ExactSolver::branch(const Ray& ray, int cells) {
  const double cell_size = ray.kinematics.cell_size();
  if (!corner_solver_.solve(ray.kinematics.limits(), cells * cell_size, corners_, phases_)) return;
  const Time arrival = ray.rest.begin + round_up(total_seconds(phases_));
  if (arrival >= best_arrival_) return;

  for (int index = 0; index <= cells; ++index) {
    Interval needed = phases_occupancy(phases_, cell_size, index).shifted(ray.rest.begin);
    if (index == 0) {
      if (needed.end > ray.rest.end) return branch_with(ray, cells, ray.rest.end, 1, true);
      continue;
    }
    const Interval* safe = ray.safe_until(index, needed.begin + 1);
    if (safe->begin > needed.begin) {
      // It enters while the cell is taken. The interval before, if there is one, may still be in reach.
      branch_with(ray, cells, safe->begin, index - 1, false);
      if (ray.safe_until(index, 0) != safe) branch_with(ray, cells, safe[-1].end, index + 1, true);
      return;
    }
    if (safe->end < needed.end) {
      branch_with(ray, cells, safe[1].begin, index - 1, false);
      if (index < cells) return branch_with(ray, cells, safe->end, index + 1, true);
      return;
    }
  }
  best_arrival_ = arrival;
  best_phases_ = phases_;
}

}  // namespace kinofleet
