#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace kinofleet {

/// Simulated time in microseconds. Integers spare the planners their epsilons.
using Time = std::int64_t;

inline constexpr Time kSecond = 1'000'000;

/// Later than any event, yet small enough that a few of them can be added without overflow.
inline constexpr Time kForever = std::numeric_limits<Time>::max() / 16;

inline constexpr double to_seconds(Time time) { return static_cast<double>(time) / kSecond; }

inline Time from_seconds(double seconds) { return std::llround(seconds * kSecond); }

/// Directed rounding. Both forgive a nanosecond of floating-point noise, so that 2 s stays 2 s.
inline Time round_up(double seconds) { return static_cast<Time>(std::ceil(seconds * kSecond - 1e-3)); }
inline Time round_down(double seconds) { return static_cast<Time>(std::floor(seconds * kSecond + 1e-3)); }

/// The half-open span [begin, end).
struct Interval {
  Time begin = 0;
  Time end = 0;

  [[nodiscard]] bool overlaps(Interval other) const { return begin < other.end && other.begin < end; }
  [[nodiscard]] Interval shifted(Time by) const { return {begin + by, end + by}; }
  bool operator==(const Interval&) const = default;
};

}  // namespace kinofleet
