#pragma once

#include <optional>
#include <string>

#include "kinofleet/sim/model/wall_clock.hpp"

namespace kinofleet {

/// A place's clocks, from the system's zone data. Its times count from when 1970 began.
class TimeZone {
 public:
  /// None if there is no zone of that name, such as "Europe/Berlin".
  static std::optional<TimeZone> named(const std::string& name);

  [[nodiscard]] Time to_local(Time utc) const { return shifts_.shown_at(utc); }
  [[nodiscard]] Time to_utc(Time local) const { return shifts_.time_of(local); }

  /// For a run that starts at this local time.
  [[nodiscard]] WallClock clock_from(Time start) const;

 private:
  ClockShifts shifts_;
};

}  // namespace kinofleet
