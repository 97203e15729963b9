#include "kinofleet/scenarios/files/time_zone.hpp"

#include <date/tz.h>

#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {

std::optional<TimeZone> TimeZone::named(const std::string& name) {
  const date::time_zone* found = nullptr;
  try {
    found = date::locate_zone(name);
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  constexpr date::sys_seconds kEnd = date::sys_days(date::year(2200) / 1 / 1);
  TimeZone zone;
  for (date::sys_seconds from; from < kEnd;) {
    const date::sys_info span = found->get_info(from);
    zone.shifts_.spans.push_back({from.time_since_epoch().count() * kSecond, span.offset.count() * kSecond});
    from = span.end;
  }
  return zone;
}

WallClock TimeZone::clock_from(Time start) const {
  const Time utc = to_utc(start);
  const Time reach = from_seconds(kLongestDuration);
  const Time offset = to_local(utc) - utc;
  WallClock clock{utc + offset, true, {{{-reach, to_local(utc - reach) - (utc - reach) - offset}}}};
  for (const auto [from, ahead] : shifts_.spans) {
    if (std::abs(from - utc) < reach) clock.shifts.spans.push_back({from - utc, ahead - offset});
  }
  return clock;
}

}  // namespace kinofleet
