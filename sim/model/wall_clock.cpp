#include "kinofleet/sim/model/wall_clock.hpp"

#include <algorithm>
#include <chrono>

#include <fmt/format.h>

namespace kinofleet {
namespace {

Time day_number(const WallClock& clock, Time time) { return midnight_of(clock.shown_at(time)) / kDay; }

auto span_at(const std::vector<ClockShifts::Span>& spans, Time time) {
  return std::ranges::upper_bound(spans.begin() + 1, spans.end(), time, {}, &ClockShifts::Span::from) - 1;
}

}  // namespace

Time ClockShifts::shown_at(Time time) const {
  return time + (spans.empty() ? 0 : span_at(spans, time)->ahead);
}

Time ClockShifts::time_of(Time shown) const {
  if (spans.empty()) return shown;
  auto span = span_at(spans, shown - 2 * kDay);  // No clock is that far ahead.
  while (span + 1 != spans.end() && shown - span->ahead >= span[1].from) ++span;
  return span == spans.begin() ? shown - span->ahead : std::max(shown - span->ahead, span->from);
}

Time WallClock::next(Time of_day, Time earliest) const {
  const Time today = midnight_of(shown_at(earliest)) + of_day % kDay;
  return time_of(today) >= earliest ? time_of(today) : time_of(today + kDay);
}

std::string WallClock::hour(Time time) const {
  const Time of_day = time_of_day(time);
  return fmt::format("{:02}:{:02}:{:02}", of_day / kHour, of_day / kMinute % 60, of_day / kSecond % 60);
}

std::string WallClock::stamp(Time time) const {
  if (!has_date) return hour(time);
  const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::days(day_number(*this, time)))};
  return fmt::format("{:04}-{:02}-{:02} {}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                     static_cast<unsigned>(day.day()), hour(time));
}

std::string WallClock::brief(Time time) const {
  const Time days = day_number(*this, time) - day_number(*this, 0);
  if (days == 0) return hour(time);
  return has_date ? stamp(time) : fmt::format("{} on day {}", stamp(time), days + 1);
}

std::string name_of_time(const std::optional<WallClock>& clock, Time time) {
  return clock ? clock->brief(time) : fmt::format("{:.0f} s", to_seconds(time));
}

}  // namespace kinofleet
