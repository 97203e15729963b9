#pragma once

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// How long the action at a goal takes: a fixed time, or one drawn for each goal. All in seconds.
struct GoalTime {
  enum class Shape : std::uint8_t { fixed, uniform, exponential, lognormal };

  /// No time is longer, whether given or drawn.
  static constexpr double kLongest = 1e5;

  double mean = 0;
  Shape shape = Shape::fixed;
  double spread =
      0;  ///< Half the width of a uniform distribution, or the standard deviation of a lognormal one.

  /// For one who works `pace` times as fast.
  [[nodiscard]] GoalTime at_pace(double pace) const { return {mean / pace, shape, spread / pace}; }

  /// Takes two numbers from `random` whatever the shape, so that changing one time leaves the others' draws
  /// alone.
  [[nodiscard]] Time draw(Random& random) const;
};

}  // namespace kinofleet
