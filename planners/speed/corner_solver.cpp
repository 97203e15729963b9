#include "kinofleet/planners/speed/corner_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace kinofleet {
namespace {

constexpr double kSlack = 1e-7;  ///< Metres and m/s: rounding, far inside what occupancy forgives.

/// A bang-bang motion between two corners.
struct Stretch {
  double first_speed = 0;
  double last_speed = 0;
  std::array<Phase, 4> phases{};
};

/// The highest speed from which braking at `rate` covers no more than `distance` in `time`.
double fastest_start(double time, double distance, double rate) {
  return distance >= rate * time * time / 2 ? distance / time + rate * time / 2
                                            : std::sqrt(2 * rate * distance);
}

/// Covers `distance` in exactly `time` and ends as fast as possible: brake, wait, speed up, cruise.
Stretch run_up(double speed, double time, double distance, double top, double up, double down) {
  const double gain_time = std::min(
      time, std::sqrt(std::max(0.0, 2 * (distance - speed * time) + down * time * time) / (up + down)));
  double valley = speed - down * (time - gain_time);
  double last = valley + up * gain_time;
  if (valley < 0) {
    valley = 0;
    last = std::sqrt(2 * up * std::max(0.0, distance - speed * speed / (2 * down)));
  }
  double cruise = 0;
  if (last > top) {
    // The dip below top speed must enclose the distance that cruising all the time would overshoot by.
    const double dip = std::sqrt(
        std::max(0.0, 2 * down * (top * time - distance) + (top - speed) * (top - speed)) * up / (up + down));
    valley = std::clamp(top - dip, 0.0, speed);
    last = top;
    cruise = (distance - (speed * speed - valley * valley) / (2 * down) -
              (top * top - valley * valley) / (2 * up)) /
             top;
  }
  const double braking = std::max(0.0, (speed - valley) / down);
  const double gaining = (last - valley) / up;
  const double wait = std::max(0.0, time - braking - gaining - cruise);
  return {speed, last, {{{braking, -down}, {wait, 0}, {gaining, up}, {std::max(0.0, cruise), 0}}}};
}

/// The same, ending as slowly as possible. Measured down from top speed, it is the same problem.
Stretch run_down(double speed, double time, double distance, double top, double up, double down) {
  Stretch piece = run_up(top - speed, time, std::max(0.0, top * time - distance), top, down, up);
  for (Phase& phase : piece.phases) phase.acceleration = 0 - phase.acceleration;
  return {speed, top - piece.last_speed, piece.phases};
}

bool satisfies(std::span<const Corner> corners, double time, double distance, double speed,
               std::span<const Phase> phases) {
  return std::ranges::all_of(corners, [&](const Corner& corner) {
    double left = corner.time - time;
    double at = distance;
    double now_speed = speed;
    for (const Phase& phase : phases) {
      const double seconds = std::clamp(left, 0.0, phase.seconds);
      at += (now_speed + phase.acceleration * seconds / 2) * seconds;
      now_speed += phase.acceleration * seconds;
      left -= seconds;
    }
    return corner.passed ? at >= corner.distance - kSlack : at <= corner.distance + kSlack;
  });
}

}  // namespace

/// A speed between the two ends is reached by the same mix of their motions.
void CornerSolver::phases_to(const Touch& touch, double speed, std::vector<Phase>& phases) {
  const auto& [slow, fast] = touch.phases;
  if (speed >= touch.speeds[1] || speed <= touch.speeds[0]) {
    phases = speed >= touch.speeds[1] ? fast : slow;
    return;
  }
  const double share = (speed - touch.speeds[0]) / (touch.speeds[1] - touch.speeds[0]);
  phases.clear();
  double time = 0;
  double slow_begin = 0;
  double fast_begin = 0;
  for (auto a = slow.begin(), b = fast.begin(); a != slow.end() && b != fast.end();) {
    const double end = std::min(slow_begin + a->seconds, fast_begin + b->seconds);
    append_phases(
        phases, std::array{Phase{end - time, a->acceleration + share * (b->acceleration - a->acceleration)}});
    time = end;
    if (slow_begin + a->seconds <= end) slow_begin += a++->seconds;
    if (fast_begin + b->seconds <= end) fast_begin += b++->seconds;
  }
}

/// Widens the target's interval of speeds by what one piece from `from` can do.
void CornerSolver::reach(Touch& target, const Touch& from, std::span<const Corner> between) const {
  const double top = limits_.max_speed;
  const double up = limits_.acceleration;
  const double down = limits_.deceleration;
  const double time = target.time - from.time;
  const double distance = target.distance - from.distance;
  if (time <= 0 || distance < 0 || distance > top * time + kSlack) return;
  const double least =
      std::max(from.speeds[0], top - fastest_start(time, std::max(0.0, top * time - distance), up));
  const double most = std::min(from.speeds[1], fastest_start(time, distance, down));
  if (least > most + kSlack / time) return;

  // A slow start leaves the most room for a run-up, and a fast one for braking.
  for (const Stretch& piece : {run_down(most, time, distance, top, up, down),
                               run_up(std::min(least, most), time, distance, top, up, down)}) {
    if (!satisfies(between, from.time, from.distance, piece.first_speed, piece.phases)) continue;
    for (const int end : {0, 1}) {
      const bool widens =
          end == 0 ? piece.last_speed < target.speeds[0] : piece.last_speed > target.speeds[1];
      if (target.reachable && !widens) continue;
      target.speeds[end] = std::clamp(piece.last_speed, 0.0, top);
      phases_to(from, piece.first_speed, target.phases[end]);
      append_phases(target.phases[end], piece.phases);
    }
    target.reachable = true;
  }
}

bool CornerSolver::solve(const Limits& limits, double length, std::span<const Corner> corners,
                         std::vector<Phase>& phases) {
  limits_ = limits;
  if (touches_.size() <= corners.size()) touches_.resize(corners.size() + 1);
  touches_[0].reachable = true;
  double earliest = std::numeric_limits<double>::infinity();
  for (std::size_t index = 0; index <= corners.size(); ++index) {
    Touch& touch = touches_[index];
    if (index > 0) {
      touch.time = corners[index - 1].time;
      touch.distance = corners[index - 1].distance;
      touch.reachable = false;
    }
    for (std::size_t from = 0; from < index; ++from) {
      if (touches_[from].reachable) reach(touch, touches_[from], corners.subspan(from, index - 1 - from));
    }
    if (!touch.reachable) continue;

    const double can_stop = std::sqrt(2 * limits.deceleration * (length - touch.distance));
    if (touch.speeds[0] > can_stop + kSlack) continue;
    const double speed = std::max(touch.speeds[0], std::min(touch.speeds[1], can_stop));
    const std::array<Phase, 3> last = fastest_phases(length - touch.distance, speed, limits);
    const double arrival = touch.time + total_seconds(last);
    if (arrival >= earliest || !satisfies(corners.subspan(index), touch.time, touch.distance, speed, last))
      continue;
    earliest = arrival;
    phases_to(touch, speed, phases);
    append_phases(phases, last);
  }
  return std::isfinite(earliest);
}

}  // namespace kinofleet
