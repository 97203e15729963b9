#pragma once

#include <optional>
#include <string>

#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

inline constexpr Time kMinute = 60 * kSecond;
inline constexpr Time kHour = 60 * kMinute;
inline constexpr Time kDay = 24 * kHour;

/// The clock on the warehouse's wall. It knows no time zone, and so no daylight saving.
struct WallClock {
  Time start = 0;  ///< What it shows at time 0: since 1970 began or, with no date, since midnight.
  bool has_date = false;

  [[nodiscard]] Time time_of_day(Time time) const { return ((start + time) % kDay + kDay) % kDay; }

  /// The first time from `earliest` on at which it shows this time of day.
  [[nodiscard]] Time next(Time of_day, Time earliest) const {
    return earliest + (of_day - time_of_day(earliest) + kDay) % kDay;
  }

  /// "2026-03-02 14:05:09", or "14:05:09" if it has no date.
  [[nodiscard]] std::string stamp(Time time) const;

  /// "14:05:09" on the first day. Other days are named.
  [[nodiscard]] std::string brief(Time time) const;
};

/// For messages: by the clock if there is one, and else as "3600 s".
std::string name_of_time(const std::optional<WallClock>& clock, Time time);

}  // namespace kinofleet
