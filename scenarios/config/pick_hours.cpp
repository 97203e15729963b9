#include "kinofleet/scenarios/config/pick_hours.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {

PickHours::PickHours(const Options& config, const FloorPlan& floor, std::span<const Station> stations,
                     const std::optional<WallClock>& clock)
    : clock_(clock) {
  std::map<Cell, Schedule> breaks = read_all_breaks(config, floor, stations, clock);
  for (const Station& station : stations) {
    if (station.share > 0 && !station.replenishes) breaks_.push_back(std::move(breaks[station.cell]));
  }
}

Time PickHours::first_release(const Options& orders) const {
  const WallClock clock = clock_.value_or(WallClock());
  orders.value("from");
  if (orders.has("from")) {
    const Stamp stamp = read_stamp(orders, "from", orders.value("from"));
    require_clock(orders, "from", orders.text("from").value_or(""), stamp, clock_);
    const Time shown = stamp.day_first.value_or(midnight_of(clock.start)) + stamp.time_of_day.value_or(0);
    if (stamp.has_date() && shown > clock.start)
      orders.refuse("from", "it is after the start, " + clock.stamp(0));
    return clock.time_of(shown > clock.start ? shown - kDay : shown);
  }
  const Time midnight = clock.time_of(midnight_of(clock.start));
  Time closed_since = midnight - 5 * kWeek;  // No warehouse keeps its orders waiting for longer.
  for (const Schedule& breaks : breaks_) {
    const std::vector<Interval> spells = breaks.spells_in({closed_since, midnight});
    closed_since = !spells.empty() && spells.back().end >= midnight ? spells.back().begin : midnight;
  }
  return closed_since;
}

PickHours::CutOffs PickHours::read_cut_offs(const Options& orders) const {
  // One may stand without a list.
  const Json list = orders.value("due").is_array() ? orders.value("due") : Json::array({orders.value("due")});
  CutOffs cut_offs{
      {}, read_weekdays(orders, "due_days", clock_), from_seconds(keys::number(orders, "orders.lead"))};
  for (const Json& item : list) {
    const Stamp& stamp = cut_offs.times.emplace_back(read_stamp(orders, "due", item));
    require_clock(orders, "due", item, stamp, clock_);
  }
  orders.resolve_as("due", list);
  return cut_offs;
}

/// Nothing can be done before the start, so no cut-off until then counts.
Time PickHours::first_cut_off(const CutOffs& cut_offs, Time release) const {
  constexpr int kMostClosedDays = 400;
  const WallClock clock = clock_.value_or(WallClock());
  const Time earliest = std::max<Time>(1, release + std::max<Time>(1, cut_offs.lead));
  const auto has_cut_offs = [&](Time midnight) {
    const Interval day{clock.time_of(midnight), clock.time_of(midnight + kDay)};
    return cut_offs.days[weekday_of(midnight)] &&
           std::ranges::any_of(breaks_, [&](const Schedule& breaks) { return breaks.open_time(day) > 0; });
  };
  Time due = kForever;
  for (const Stamp& stamp : cut_offs.times) {
    Time midnight = stamp.day_first.value_or(midnight_of(clock.shown_at(earliest)) - kDay);
    for (int days = stamp.has_date() ? 1 : kMostClosedDays; days > 0; --days, midnight += kDay) {
      const Time time = clock.time_of(midnight + stamp.time_of_day.value_or(kDay));
      if (time >= due) break;
      if (time >= earliest && (stamp.has_date() || has_cut_offs(midnight))) due = time;
    }
  }
  return due;
}

PickHours::DueRule PickHours::due_rule(const Options& orders) const {
  const Json& due = orders.value("due");
  if (due.is_array() || (due.is_string() && due.get<std::string>().find(':') != std::string::npos)) {
    const CutOffs cut_offs = read_cut_offs(orders);
    if (cut_offs.times.empty()) return nullptr;
    if (orders.has("due_days") && first_cut_off(cut_offs, 0) == kForever)
      orders.refuse("due_days", "no pick station is open on any of these days");
    return [hours = *this, cut_offs](Time release) { return hours.first_cut_off(cut_offs, release); };
  }
  const auto seconds = keys::number_unless_word(orders, "orders.due");
  if (!seconds) return nullptr;
  return [allowed = from_seconds(*seconds)](Time release) { return std::max<Time>(release, 0) + allowed; };
}

}  // namespace kinofleet
