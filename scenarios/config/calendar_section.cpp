#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

struct EntryTime {
  Time time;
  bool is_daily;  ///< It is then a time of day.
};

/// When an entry holds.
struct Spell {
  std::vector<Interval> times;  ///< By the clock if they repeat, and else from the start.
  Time period = 0;
  WallClock clock = {};

  void add_to(Schedule& schedule) const {
    for (const Interval each : times)
      period > 0 ? schedule.add_repeating(each, period, clock) : schedule.add(each);
  }

  [[nodiscard]] bool comes_before(Time end) const {
    Schedule alone;
    add_to(alone);
    return alone.next(0).begin < end;
  }
};

/// An entry that ends on a date without a time takes in that day.
EntryTime read_entry_time(const Options& entry, const std::string& key,
                          const std::optional<WallClock>& clock) {
  if (entry.has("days") && !entry.has("from") && !entry.has("until")) return {key == "from" ? 0 : kDay, true};
  if (!entry.has(key)) entry.refuse(key, R"(an entry needs "from" and "until", or "days" alone)");
  if (!entry.value(key).is_string())
    return {from_seconds(entry.number(key, 0, {0, kLongestDuration})), false};
  const Stamp stamp = read_stamp(entry, key, entry.value(key));
  require_clock(entry, key, entry.text(key).value_or(""), stamp, clock);
  if (!stamp.has_date()) return {stamp.time_of_day.value_or(0), true};
  const Time shown = stamp.day_first.value_or(0) + stamp.time_of_day.value_or(key == "until" ? kDay : 0);
  return {clock.value_or(WallClock()).time_of(shown), false};
}

Spell read_spell(const Options& entry, const std::optional<WallClock>& clock) {
  const EntryTime from = read_entry_time(entry, "from", clock);
  const EntryTime until = read_entry_time(entry, "until", clock);
  const std::string both =
      fmt::format("from {} until {}", entry.value("from").dump(), entry.value("until").dump());
  if (from.is_daily != until.is_daily)
    entry.refuse("until",
                 both + " mixes a time for every day with one that comes once; give both a date, or neither");
  if (until.time == from.time)
    entry.refuse("until", both + R"( ends when it begins; a whole day is from "00:00" until "24:00")");
  if (!from.is_daily && until.time < from.time) entry.refuse("until", both + " ends before it begins");
  if (!from.is_daily && entry.has("days"))
    entry.refuse("days", both + R"( comes once; with days, write times such as "14:00")");
  if (!from.is_daily) return {{{from.time, until.time}}};
  const Interval hours{from.time, until.time + (until.time < from.time ? kDay : 0)};
  Spell spell{{}, entry.has("days") ? kWeek : kDay, clock.value_or(WallClock())};
  const Weekdays days = read_weekdays(entry, "days", clock);
  for (Time midnight = 0; midnight < spell.period; midnight += kDay) {
    if (days[weekday_of(midnight)]) spell.times.push_back(hours.shifted(midnight));
  }
  return spell;
}

bool is_list_of_integers(const Json& list) {
  return list.is_array() && std::ranges::all_of(list, &Json::is_number_integer);
}

Cell find_station(const Options& entry, const Json& item, std::span<const Station> stations,
                  const FloorPlan& floor) {
  std::vector<std::string> names;
  for (const Station& station : stations) {
    const Json cell = {floor.grid.x(station.cell), floor.grid.y(station.cell)};
    if (item == cell || item == names.emplace_back(station.name_on(floor.grid))) return station.cell;
  }
  if (!item.is_string() && !(is_list_of_integers(item) && item.size() == 2))
    entry.refuse("stations", R"(expected names or cells, as in ["Pick 1", [12, 25]], or "all")");
  const std::string name =
      item.is_string() ? item.get<std::string>() : fmt::format("[{}, {}]", item[0].dump(), item[1].dump());
  entry.refuse("stations", fmt::format("{} has no station {}{}", floor.name,
                                       item.is_string() ? quote(name) : "at " + name,
                                       names.empty() ? "" : suggest(name, names)));
}

std::vector<Cell> read_closed_stations(const Options& entry, std::span<const Station> stations,
                                       const FloorPlan& floor) {
  const Json& list = entry.value("stations");
  std::vector<Cell> cells;
  for (const Station& station : stations) {
    if (list == "all") cells.push_back(station.cell);
  }
  // One name may stand without a list.
  for (const Json& item : list == "all" ? Json::array() : list.is_array() ? list : Json::array({list}))
    cells.push_back(find_station(entry, item, stations, floor));
  entry.resolve_as("stations", list);
  return cells;
}

/// Refuses unknown keys, and those that do not go together.
void require_clear_entry(const Options& entry) {
  for (const std::string& key : keys::in_section("calendar")) entry.value(key);
  entry.refuse_unknown_keys();
  if (!entry.has("stations") && !entry.has("area") && !entry.has("robots"))
    entry.refuse("stations", R"(an entry needs "stations", "area" or "robots")");
  const bool names_a_place = entry.has("area") || (entry.has("stations") && entry.value("stations") != "all");
  if (names_a_place && entry.has("robots"))
    entry.refuse(
        "robots",
        fmt::format(R"(an entry cannot bar some robots from a place: "{}" closes it to all, and "robots" )"
                    "takes those off duty; if you mean both, give each an entry of its own",
                    entry.has("area") ? "area" : "stations"));
}

std::vector<int> read_robots_off_duty(const Options& entry, std::size_t count) {
  const Json& list = entry.value("robots");
  if (!is_list_of_integers(list)) entry.refuse("robots", "expected a list of robots' numbers");
  for (const Json& robot : list) {
    if (robot < 0 || robot >= count)
      entry.refuse("robots", fmt::format("there is no robot {}: the fleet has the numbers 0 to {}",
                                         robot.dump(), count - 1));
  }
  entry.resolve_as("robots", list);
  return list;
}

}  // namespace

Calendar::Area read_area(const Options& entry, const FloorPlan& floor) {
  const Json& sides = entry.value("area");
  const Grid& grid = floor.grid;
  if (!is_list_of_integers(sides) || sides.size() != 4)
    entry.refuse("area", "expected [left, top, right, bottom], four whole numbers");
  if (!grid.contains(sides[0], sides[1]) || !grid.contains(sides[2], sides[3])) {
    entry.refuse("area", fmt::format("{} is off the map: {} runs from [0, 0] to {}", sides.dump(), floor.name,
                                     grid.name(grid.size() - 1)));
  }
  const auto [left, top, right, bottom] = sides.get<std::array<int, 4>>();
  if (left > right || top > bottom)
    entry.refuse("area", fmt::format("{} is not [left, top, right, bottom]: the lower numbers come first",
                                     sides.dump()));
  Calendar::Area area{"", grid.cell(left, top), grid.cell(right, bottom), {}, {}};
  for (int y = top; y <= bottom; ++y) {
    for (int x = left; x <= right; ++x) {
      if (grid.is_free(grid.cell(x, y))) area.cells.push_back(grid.cell(x, y));
    }
  }
  entry.resolve_as("area", sides);
  return area;
}

bool closes_stations_or_areas(const Site& site, const Scenario& scenario, const Options& config) {
  return std::ranges::any_of(config.sections("calendar"), [&](const Options& entry) {
    require_clear_entry(entry);
    const bool closes_stations = !entry.value("stations").empty() && carries_shelves(site, config);
    const bool closes_cells = entry.has("area") && !read_area(entry, site.floor).cells.empty();
    return read_spell(entry, scenario.clock).comes_before(scenario.duration) &&
           (closes_stations || closes_cells);
  });
}

std::map<Cell, Schedule> read_all_breaks(const Options& config, const FloorPlan& floor,
                                         std::span<const Station> stations,
                                         const std::optional<WallClock>& clock) {
  std::map<Cell, Schedule> breaks;
  for (const Options& entry : config.sections("calendar")) {
    require_clear_entry(entry);
    if (!entry.has("stations")) continue;
    const Spell spell = read_spell(entry, clock);
    for (const Cell station : read_closed_stations(entry, stations, floor)) spell.add_to(breaks[station]);
  }
  return breaks;
}

/// What has no effect is checked and then left out, so that the run is the same as without it.
std::shared_ptr<const Calendar> read_calendar(const Options& config, const FloorPlan& floor,
                                              const TaskRules& rules, const Scenario& scenario,
                                              const Loading& loading) {
  auto calendar = std::make_shared<Calendar>();
  calendar->notice = 2 * scenario.world->least_travel_time(0, floor.grid.size() - 1, true) + 30 * kSecond;
  for (int index = 0; const Options& entry : config.sections("calendar")) {
    const auto warn = [&, number = index++](const char* why) {
      loading.warnings.push_back(fmt::format("calendar[{}] {}", number, why));
    };
    require_clear_entry(entry);
    const std::string name = entry.text("name").value_or("");
    const Spell spell = read_spell(entry, scenario.clock);
    const auto stations =
        entry.has("stations") ? read_closed_stations(entry, rules.stations, floor) : std::vector<Cell>();
    const auto robots =
        entry.has("robots") ? read_robots_off_duty(entry, scenario.starts.size()) : std::vector<int>();
    Calendar::Area area = entry.has("area") ? read_area(entry, floor) : Calendar::Area();
    if (!spell.comes_before(scenario.duration)) {
      // It may still decide which orders wait at the start, and when they are due.
      if (stations.empty() || !has_orders(config) || !scenario.clock)
        warn("has no effect, as it lies outside the run");
      continue;
    }
    if (rules.carries_shelves) {
      for (const Cell station : stations) spell.add_to(calendar->stations[station]);
      if (!stations.empty())
        spell.add_to(calendar->breaks.emplace_back(Calendar::Break{name, stations}).closed);
    } else if (entry.has("stations")) {
      warn("closes stations to no effect, as no task takes a shelf there");
    }
    for (const int robot : robots) spell.add_to(calendar->robots[robot]);
    if (!area.cells.empty()) {
      area.name = name;
      spell.add_to(area.closed);
      calendar->areas.push_back(std::move(area));
    } else if (entry.has("area")) {
      warn("closes its area to no effect, as that is all wall");
    }
  }
  return calendar;
}

}  // namespace kinofleet
