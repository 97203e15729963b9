#include "kinofleet/sim/model/wall_clock.hpp"

#include <chrono>

#include <fmt/format.h>

namespace kinofleet {
namespace {

std::string hours_to_seconds(Time of_day) {
  return fmt::format("{:02}:{:02}:{:02}", of_day / kHour, of_day / kMinute % 60, of_day / kSecond % 60);
}

Time day_number(const WallClock& clock, Time time) {
  return (clock.start + time - clock.time_of_day(time)) / kDay;
}

}  // namespace

std::string WallClock::stamp(Time time) const {
  if (!has_date) return hours_to_seconds(time_of_day(time));
  const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::days(day_number(*this, time)))};
  return fmt::format("{:04}-{:02}-{:02} {}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                     static_cast<unsigned>(day.day()), hours_to_seconds(time_of_day(time)));
}

std::string WallClock::brief(Time time) const {
  const Time days = day_number(*this, time) - day_number(*this, 0);
  if (days == 0) return hours_to_seconds(time_of_day(time));
  return has_date ? stamp(time) : fmt::format("{} on day {}", stamp(time), days + 1);
}

std::string name_of_time(const std::optional<WallClock>& clock, Time time) {
  return clock ? clock->brief(time) : fmt::format("{:.0f} s", to_seconds(time));
}

}  // namespace kinofleet
