#include "kinofleet/sim/tasks/goal_time.hpp"

#include <algorithm>
#include <numbers>

namespace kinofleet {

Time GoalTime::draw(Random& random) const {
  const double first = random.between(0, 1);
  const double second = random.between(0, 1);
  double seconds = mean;
  if (shape == Shape::uniform) seconds += spread * (2 * first - 1);
  if (shape == Shape::exponential) seconds *= -std::log1p(-first);
  if (shape == Shape::lognormal) {
    const double normal = std::sqrt(-2 * std::log1p(-first)) * std::cos(2 * std::numbers::pi * second);
    const double log_variance = std::log1p(spread * spread / (mean * mean));
    seconds *= std::exp(std::sqrt(log_variance) * normal - log_variance / 2);
  }
  return from_seconds(std::clamp(seconds, 0.0, kLongest));
}

}  // namespace kinofleet
