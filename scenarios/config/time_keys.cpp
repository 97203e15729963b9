#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {

Stamp read_stamp(const Options& options, const std::string& key, const Json& value) {
  const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
  const std::optional<Stamp> stamp = value.is_string() ? StampReader().read(text) : std::nullopt;
  if (!stamp)
    options.refuse(
        key, fmt::format(R"(expected a time such as "06:00" or "2026-03-02 06:00", found {})", quote(text)));
  Stamp settled = stamp.value_or(Stamp());
  if (!settled.day_first) settled.day_first = settled.month_first;
  if (settled.year_first)
    options.refuse(key, fmt::format("{} needs a year of four digits, as in 2026-03-02", quote(text)));
  if (settled.month_first && settled.month_first != settled.day_first && !settled.has_dots)
    options.refuse(
        key, fmt::format("{} may have the day or the month first; write it like 2026-03-02", quote(text)));
  if (settled.utc_offset)
    options.refuse(
        key, fmt::format("{} has a time zone; give the time by the warehouse's clock alone", quote(text)));
  return settled;
}

void require_clock(const Options& options, const std::string& key, const std::string& text,
                   const Stamp& stamp, const std::optional<WallClock>& clock) {
  if (clock && (clock->has_date || !stamp.has_date())) return;
  options.refuse(key, fmt::format(R"({} is by the clock, so the config needs a "start"{})", quote(text),
                                  stamp.has_date() ? " with a date" : ""));
}

Weekdays read_weekdays(const Options& options, const std::string& key,
                       const std::optional<WallClock>& clock) {
  constexpr std::array<std::string_view, 7> kNames = {"monday", "tuesday",  "wednesday", "thursday",
                                                      "friday", "saturday", "sunday"};
  const Json& given = options.value(key);
  Weekdays days{};
  days.fill(!options.has(key));
  if (!options.has(key)) return days;
  for (const Json& item : given.is_array() && !given.empty() ? given : Json::array({given})) {
    const std::string name = item.is_string() ? lower_case(item.get<std::string>()) : "";
    const auto day = std::ranges::find_if(
        kNames, [&](std::string_view each) { return name.size() >= 3 && each.starts_with(name); });
    if (day == kNames.end())
      options.refuse(key, R"(expected days such as ["Sat", "Sun"], found )" + quote(item.dump()));
    days[day - kNames.begin()] = true;
  }
  if (!clock || !clock->has_date) options.refuse(key, R"(days of the week need a "start" with a date)");
  options.resolve_as(key, given);
  return days;
}

std::optional<TimeZone> read_time_zone(const Options& config) {
  const std::optional<std::string> name = config.text("time_zone");
  std::optional<TimeZone> zone = name ? TimeZone::named(*name) : std::nullopt;
  if (name && !zone)
    config.refuse("time_zone",
                  fmt::format(R"(the system's zone data has no {}; expected a name such as "Europe/Berlin")",
                              quote(*name)));
  return zone;
}

std::optional<WallClock> read_start(const Options& config) {
  const std::optional<TimeZone> zone = read_time_zone(config);
  if (!config.has("start")) return std::nullopt;
  const Stamp stamp = read_stamp(config, "start", config.value("start"));
  config.text("start");
  const Time start = stamp.day_first.value_or(0) + stamp.time_of_day.value_or(0);
  if (!stamp.has_date()) return WallClock{start % kDay};
  return zone ? zone->clock_from(start) : WallClock{start, true};
}

void read_span(Scenario& scenario, const Options& config) {
  scenario.clock = read_start(config);
  const bool has_order_file = has_orders(config) && config.value("orders").contains("file");
  const auto duration = has_order_file
                            ? config.number_unless_word("duration", keys::range("duration"), "orders")
                            : config.number_or_word("duration", keys::usual_number("duration"),
                                                    keys::range("duration"), "orders");
  scenario.ends_with_orders = !duration;
  if (!duration && !has_order_file)
    config.refuse("duration",
                  R"("orders" runs until the orders of a file are finished, so it needs orders.file)");
  scenario.duration = from_seconds(duration.value_or(kLongestDuration));
  scenario.warm_up = from_seconds(keys::number(config, "warm_up"));
  if (scenario.warm_up >= scenario.duration) {
    config.refuse("warm_up", fmt::format("{} s would leave nothing of the duration of {} s",
                                         to_seconds(scenario.warm_up), to_seconds(scenario.duration)));
  }
}

}  // namespace kinofleet
