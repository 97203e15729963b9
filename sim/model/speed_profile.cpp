#include "kinofleet/sim/model/speed_profile.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include <fmt/core.h>

namespace kinofleet {
namespace {

struct Motion {
  double position = 0;
  double speed = 0;

  void advance(double seconds, double acceleration) {
    position += (speed + acceleration * seconds / 2) * seconds;
    speed += acceleration * seconds;
  }
};

Motion motion_at(std::span<const Phase> phases, double time) {
  Motion motion;
  for (const Phase& phase : phases) {
    if (time <= 0) break;
    motion.advance(std::min(time, phase.seconds), phase.acceleration);
    time -= phase.seconds;
  }
  return motion;
}

/// Horner's rule for the Bernstein basis, at `u` in [0, 1].
double bezier_value(std::span<const double> points, double u) {
  if (points.empty()) return 0;
  const auto degree = static_cast<int>(points.size()) - 1;
  double weight = 1;
  double sum = points[0];
  for (int i = 1; i <= degree; ++i) {
    weight *= u * (degree - i + 1) / i;
    sum = sum * (1 - u) + weight * points[i];
  }
  return sum;
}

std::vector<double> bezier_derivative(std::span<const double> points, double duration) {
  std::vector<double> derived;
  for (std::size_t i = 1; i < points.size(); ++i) {
    derived.push_back(static_cast<double>(points.size() - 1) * (points[i] - points[i - 1]) / duration);
  }
  return derived;
}

/// Whether a curve stays in [low, high]. It lies in the hull of its control points, which halving tightens.
bool bezier_within(std::vector<double> points, double low, double high, int halvings = 12) {
  const auto inside = [&](double value) { return value >= low && value <= high; };
  if (std::ranges::all_of(points, inside)) return true;
  if (!inside(points.front()) || !inside(points.back())) return false;
  if (halvings == 0) return true;
  std::vector<double> first_half;
  for (std::size_t count = points.size(); count > 0; --count) {
    first_half.push_back(points.front());
    for (std::size_t i = 0; i + 1 < count; ++i) points[i] = (points[i] + points[i + 1]) / 2;
  }
  return bezier_within(std::move(first_half), low, high, halvings - 1) &&
         bezier_within(std::move(points), low, high, halvings - 1);
}

}  // namespace

std::array<Phase, 3> fastest_phases(double distance, double speed, const Limits& limits) {
  const double up = limits.acceleration;
  const double down = limits.deceleration;
  const double unbounded_peak = std::sqrt((2 * up * distance + speed * speed) * down / (up + down));
  const double peak = std::max(speed, std::min(limits.max_speed, unbounded_peak));
  const double cruise = distance - (peak * peak - speed * speed) / (2 * up) - peak * peak / (2 * down);
  return {{{(peak - speed) / up, up}, {cruise > 1e-9 ? cruise / peak : 0, 0}, {peak / down, -down}}};
}

/// One pass backwards finds the speed with which each stretch may be left, and one forwards what the robot
/// can reach.
void append_fastest_phases(std::vector<Phase>& phases, double position, double speed, double target,
                           const Limits& limits, std::span<const SpeedLimit> stretches) {
  std::vector<SpeedLimit> ahead;
  for (const SpeedLimit& stretch : stretches) {
    if (stretch.end > position && (ahead.empty() || ahead.back().end < target))
      ahead.push_back({std::min(stretch.end, target), stretch.max_speed});
  }
  if (ahead.empty())
    return append_phases(phases, fastest_phases(std::max(0.0, target - position), speed, limits));
  if (ahead.back().end < target) ahead.push_back({target, limits.max_speed});

  const double up = limits.acceleration;
  const double down = limits.deceleration;
  std::vector<double> exits(ahead.size());
  for (std::size_t next = ahead.size() - 1; next > 0; --next) {
    const double can_brake =
        std::sqrt(exits[next] * exits[next] + 2 * down * (ahead[next].end - ahead[next - 1].end));
    exits[next - 1] = std::min({can_brake, ahead[next].max_speed, ahead[next - 1].max_speed});
  }
  for (std::size_t index = 0; const auto [end, allowed] : ahead) {
    const double length = std::max(0.0, end - position);
    const double exit = std::min(exits[index++], std::sqrt(speed * speed + 2 * up * length));
    const double unbounded =
        std::sqrt((2 * up * down * length + down * speed * speed + up * exit * exit) / (up + down));
    const double peak = std::max({speed, exit, std::min(allowed, unbounded)});
    const double cruise =
        length - (peak * peak - speed * speed) / (2 * up) - (peak * peak - exit * exit) / (2 * down);
    append_phases(phases,
                  std::array{Phase{(peak - speed) / up, up}, Phase{cruise > 1e-9 ? cruise / peak : 0, 0},
                             Phase{(peak - exit) / down, -down}});
    position = end;
    speed = exit;
  }
}

void append_phases(std::vector<Phase>& phases, std::span<const Phase> more) {
  for (const Phase& phase : more) {
    if (!phases.empty() && phases.back().acceleration == phase.acceleration) {
      phases.back().seconds += phase.seconds;
    } else if (phase.seconds > 1e-12) {
      phases.push_back(phase);
    }
  }
}

double total_seconds(std::span<const Phase> phases) {
  double seconds = 0;
  for (const Phase& phase : phases) seconds += phase.seconds;
  return seconds;
}

double time_at(std::span<const Phase> phases, double distance) {
  if (distance <= 0) return 0;
  Motion motion;
  double time = 0;
  for (const Phase& phase : phases) {
    const double gap = distance - motion.position;
    const double speed = motion.speed;
    motion.advance(phase.seconds, phase.acceleration);
    if (motion.position >= distance) {
      // This form of the quadratic's root holds for zero acceleration too.
      const double speed_there = std::sqrt(std::max(0.0, speed * speed + 2 * phase.acceleration * gap));
      return time + std::clamp(2 * gap / (speed + speed_there), 0.0, phase.seconds);
    }
    time += phase.seconds;
  }
  return time;
}

SpeedProfile SpeedProfile::from_phases(std::vector<Phase> phases) {
  SpeedProfile profile;
  profile.phases_ = std::move(phases);
  profile.duration_ = total_seconds(profile.phases_);
  return profile;
}

SpeedProfile SpeedProfile::from_bezier(double duration, std::vector<double> points) {
  SpeedProfile profile;
  profile.points_ = std::move(points);
  profile.duration_ = duration;
  return profile;
}

SpeedProfile SpeedProfile::fastest(double distance, const Limits& limits) {
  std::vector<Phase> phases;
  append_phases(phases, fastest_phases(distance, 0, limits));
  return from_phases(std::move(phases));
}

double SpeedProfile::position(double time) const {
  if (points_.empty()) return motion_at(phases_, time).position;
  return bezier_value(points_, std::clamp(time / duration_, 0.0, 1.0));
}

double SpeedProfile::speed(double time) const {
  if (points_.empty()) return motion_at(phases_, time).speed;
  return bezier_value(bezier_derivative(points_, duration_), std::clamp(time / duration_, 0.0, 1.0));
}

double SpeedProfile::time_at(double distance) const {
  if (distance <= 0) return 0;
  if (!points_.empty()) {
    double early = 0;
    double late = duration_;
    for (int halving = 0; halving < 36; ++halving) {
      const double middle = (early + late) / 2;
      (position(middle) >= distance ? late : early) = middle;
    }
    return late;
  }
  return kinofleet::time_at(phases_, distance);
}

double SpeedProfile::top_speed(double from, double to) const {
  const double first = time_at(from);
  const double last = time_at(to);
  double top = std::max(speed(first), speed(last));
  Motion motion;
  for (double time = 0; const auto [seconds, acceleration] : phases_) {
    motion.advance(seconds, acceleration);
    time += seconds;
    if (time > first && time < last) top = std::max(top, motion.speed);
  }
  // A curve is smooth, so samples miss its peak by far less than any tolerance.
  constexpr int kSamples = 200;
  for (int sample = 1; sample < kSamples && !points_.empty(); ++sample)
    top = std::max(top, speed(first + (last - first) * sample / kSamples));
  return top;
}

std::optional<std::string> SpeedProfile::fault(double distance, const Limits& limits,
                                               double tolerance) const {
  if (!(duration_ > 0 && duration_ < 1e9)) return "the move has no valid duration";
  const double top_speed = limits.max_speed + tolerance;
  const double hardest_braking = -limits.deceleration - tolerance;
  const double hardest_push = limits.acceleration + tolerance;

  const std::vector<double> speeds = bezier_derivative(points_, duration_);
  bool speed_holds = bezier_within(speeds, -tolerance, top_speed);
  bool acceleration_holds =
      bezier_within(bezier_derivative(speeds, duration_), hardest_braking, hardest_push);
  Motion motion;
  for (const auto& [seconds, acceleration] : phases_) {
    if (seconds < 0) return "a phase has a negative length";
    motion.advance(seconds, acceleration);
    speed_holds &= motion.speed >= -tolerance && motion.speed <= top_speed;
    acceleration_holds &= seconds == 0 || (acceleration >= hardest_braking && acceleration <= hardest_push);
  }
  if (!speed_holds) return fmt::format("the speed leaves the range 0 to {} m/s", limits.max_speed);
  if (!acceleration_holds) {
    return fmt::format("the acceleration leaves the range -{} to {} m/s^2", limits.deceleration,
                       limits.acceleration);
  }
  if (std::abs(speed(0)) > tolerance || std::abs(speed(duration_)) > tolerance) {
    return "the move does not run from rest to rest";
  }
  if (std::abs(position(0)) > tolerance || std::abs(position(duration_) - distance) > tolerance) {
    return fmt::format("the speed profile runs from {:.4f} to {:.4f} m, but the move is {} m long",
                       position(0), position(duration_), distance);
  }
  return std::nullopt;
}

}  // namespace kinofleet
