#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

inline constexpr Time kMinute = 60 * kSecond;
inline constexpr Time kHour = 60 * kMinute;
inline constexpr Time kDay = 24 * kHour;
inline constexpr Time kWeek = 7 * kDay;

/// The midnight that begins the day of a time that a clock shows.
constexpr Time midnight_of(Time shown) { return shown - (shown % kDay + kDay) % kDay; }

/// Of such a time, from 0 for Monday. 1970 began on a Thursday.
constexpr int weekday_of(Time shown) { return static_cast<int>((midnight_of(shown) / kDay % 7 + 10) % 7); }

/// How far a clock is ahead of a time that runs evenly. That changes where summer time begins or ends.
struct ClockShifts {
  struct Span {
    Time from;
    Time ahead;
  };
  std::vector<Span>
      spans;  ///< In order. The first also holds before its `from`. With none, it is never ahead.

  [[nodiscard]] Time shown_at(Time time) const;

  /// The first time at which the clock shows this, or jumps over it.
  [[nodiscard]] Time time_of(Time shown) const;
};

/// The clock on the warehouse's wall.
struct WallClock {
  Time start = 0;  ///< What it shows at time 0: since 1970 began or, with no date, since midnight.
  bool has_date = false;
  ClockShifts shifts = {};

  [[nodiscard]] Time shown_at(Time time) const { return start + shifts.shown_at(time); }
  [[nodiscard]] Time time_of(Time shown) const { return shifts.time_of(shown - start); }
  [[nodiscard]] Time time_of_day(Time time) const { return shown_at(time) - midnight_of(shown_at(time)); }

  /// The first time from `earliest` on at which it shows this time of day.
  [[nodiscard]] Time next(Time of_day, Time earliest) const;

  /// "14:05:09".
  [[nodiscard]] std::string hour(Time time) const;

  /// "2026-03-02 14:05:09", or "14:05:09" if it has no date.
  [[nodiscard]] std::string stamp(Time time) const;

  /// "14:05:09" on the first day. Other days are named.
  [[nodiscard]] std::string brief(Time time) const;
};

/// For messages: by the clock if there is one, and else as "3600 s".
std::string name_of_time(const std::optional<WallClock>& clock, Time time);

}  // namespace kinofleet
