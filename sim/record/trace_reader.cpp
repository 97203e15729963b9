#include "kinofleet/sim/record/trace_reader.hpp"

#include <algorithm>
#include <charconv>
#include <istream>

#include <fmt/core.h>

#include "kinofleet/sim/engine/strict_json.hpp"
#include "kinofleet/sim/record/trace_json.hpp"
#include "kinofleet/sim/record/trace_limits.hpp"
#include "kinofleet/sim/system/deadline.hpp"

namespace kinofleet {
namespace {

int index_at(const Json& object, const char* key, std::size_t count) {
  const int index = read_integer(object, key);
  if (index < 0 || static_cast<std::size_t>(index) >= count) {
    throw InputError(fmt::format("there is no {} {}: the header lists {}", key, index, count));
  }
  return index;
}

Limits read_limits(const Json& object) {
  return {read_number(object, "max_speed"), read_number(object, "acceleration"),
          read_number(object, "deceleration"), read_number(object, "turn_90"),
          read_number(object, "turn_180")};
}

std::vector<std::vector<Ways>> read_exits(const Json& line, const std::vector<std::string>& map) {
  std::vector<std::vector<Ways>> exits;
  bool fits = read_list(line, "exits").size() == map.size();
  for (const Json& row : line["exits"]) {
    exits.emplace_back();
    for (const char& digit : row.is_string() ? row.get<std::string>() : std::string())
      fits = std::from_chars(&digit, &digit + 1, exits.back().emplace_back(), 16).ec == std::errc() && fits;
    fits = fits && exits.back().size() == map[0].size();
  }
  if (!fits) throw InputError("\"exits\" must hold a hex digit for each cell of the map");
  return exits;
}

std::string read_name(const Json& object, const char* key) {
  const Json& name = read_field(object, key);
  if (!name.is_string()) throw InputError(fmt::format("\"{}\" must be text", key));
  return name;
}

int read_units(const Json& value) {
  const int units = read_integer({{"units", value}}, "units");
  if (units < 0) throw InputError("a number of units must not be negative");
  return units;
}

void read_goods_header(const Json& line, TraceHeader& header) {
  const Json& picking = line["picking"];
  header.picking = {read_number(picking, "pick"), read_number(picking, "hold"),
                    read_integer(picking, "slots")};
  if (header.picking->pick <= 0) throw InputError("\"pick\" must be positive");
  if (picking.contains("units_per_pick"))
    header.picking->units_per_pick = read_integer(picking, "units_per_pick");
  if (picking.contains("faces")) header.picking->faces = std::max(1, read_integer(picking, "faces"));
  if (header.picking->faces > 1) header.picking->turn_shelf = read_number(picking, "turn_shelf");
  if (picking.contains("merge")) header.picking->merge = read_number(picking, "merge");
  if (line.contains("shelf_capacity")) header.shelf_capacity = read_integer(line, "shelf_capacity");
  for (const Json& lot : read_list(line, "stock")) {
    if (!lot.is_array() || lot.size() < 3 || lot.size() > 4 || !lot[1].is_string())
      throw InputError("\"stock\" must hold lists of shelf, SKU, units and perhaps a face");
    header.stock.push_back(
        {index_at({{"shelf", lot[0]}}, "shelf", header.shelves.size()), lot[1], read_units(lot[2]),
         lot.size() > 3 ? index_at({{"face", lot[3]}}, "face", header.picking->faces) : 0});
  }
}

Battery read_battery(const Json& object) {
  const auto read = [&](const char* key) {
    const double value = read_number(object, key);
    if (value < 0) throw InputError(fmt::format("\"{}\" must not be negative", key));
    return value;
  };
  const Battery battery{read("capacity"), read("standing"), read("driving"), read("loaded"),
                        read("charging")};
  if (battery.capacity == 0) throw InputError("\"capacity\" must be positive");
  return battery;
}

/// What a robot does not have of its own is the header's.
void read_robots(const Json& line, TraceHeader& header) {
  const Json& robots = read_list(line, "robots");
  header.has_batteries = line.contains("battery") || std::ranges::any_of(robots, [](const Json& robot) {
                           return robot.contains("battery");
                         });
  for (const Json& given : robots) {
    TraceHeader::Robot& robot = header.robots.emplace_back(
        TraceHeader::Robot{read_point(read_field(given, "at"), "at"), read_heading(given, "heading")});
    const Json& owner = given.contains("limits") ? given : line;
    robot.limits = {
        read_limits(read_field(owner, "limits")),
        read_limits(read_field(owner, owner.contains("loaded_limits") ? "loaded_limits" : "limits"))};
    if (header.has_batteries) {
      robot.battery = read_battery(read_field(given.contains("battery") ? given : line, "battery"));
      robot.charge = read_number(given, "charge");
    }
    if (!given.contains("kind")) continue;
    const std::string kind = read_name(given, "kind");
    robot.kind = static_cast<int>(std::ranges::find(header.kinds, kind) - header.kinds.begin());
    if (robot.kind == std::ssize(header.kinds)) header.kinds.push_back(kind);
  }
}

std::pair<Point, Point> read_corners(const Json& object) {
  const Json& sides = read_list(object, "area");
  if (sides.size() != 4) throw InputError("\"area\" must be [left, top, right, bottom]");
  return {read_point({sides[0], sides[1]}, "area"), read_point({sides[2], sides[3]}, "area")};
}

Zone read_zone(const Json& zone) {
  const auto [first, last] = read_corners(zone);
  if (first.x > last.x || first.y > last.y)
    throw InputError("a zone's \"area\" must have the lower numbers first");
  if (read_number(zone, "max_speed") <= 0) throw InputError("a zone's \"max_speed\" must be positive");
  return {zone.contains("name") ? read_name(zone, "name") : "",
          first.x,
          first.y,
          last.x,
          last.y,
          read_number(zone, "max_speed")};
}

std::optional<TraceGoods> read_goods(const Json& line, const std::string& kind, const TraceHeader& header) {
  if (kind != "order" && kind != "move_order" && kind != "pick" && kind != "store") return std::nullopt;
  if (!header.picking)
    throw InputError(fmt::format(R"(a record of "{}" needs "picking" in the header)", kind));
  TraceGoods goods;
  goods.time = read_number(line, "time");
  if (kind != "store") goods.order = read_name(line, "order");
  if (line.contains("part")) goods.part = read_integer(line, "part");
  if (line.contains("from")) goods.from = read_integer(line, "from");
  if (line.contains("face")) goods.face = read_integer(line, "face");
  if (kind == "pick" || kind == "store") {
    goods.kind = kind == "pick" ? TraceGoods::Kind::pick : TraceGoods::Kind::store;
    goods.taken = line.contains("taken") ? read_number(line, "taken") : goods.time + header.picking->hold;
    goods.end = line.contains("end") ? read_number(line, "end") : goods.time + header.picking->pick;
    goods.robot = index_at(line, "robot", header.robots.size());
    goods.units = {{read_name(line, "sku"),
                    kind == "pick" && !line.contains("units") ? 1 : read_units(read_field(line, "units"))}};
    return goods;
  }
  goods.station = read_point(read_field(line, "station"), "station");
  if (kind == "move_order") {
    goods.kind = TraceGoods::Kind::move_order;
    return goods;
  }
  if (!read_field(line, "lines").is_object()) throw InputError("\"lines\" must be an object");
  for (const auto& item : line["lines"].items())
    goods.units.emplace_back(item.key(), read_units(item.value()));
  if (line.contains("release")) goods.release = read_number(line, "release");
  if (line.contains("due")) goods.due = read_number(line, "due");
  return goods;
}

TraceClosure read_closure(const Json& line, std::int64_t line_number) {
  TraceClosure closure{
      line_number, read_number(line, "start"), read_number(line, "end"), line.contains("station"), {}, {},
      {}};
  if (line.contains("name")) closure.name = read_name(line, "name");
  if (closure.is_station) {
    closure.first = closure.last = read_point(line["station"], "station");
    return closure;
  }
  std::tie(closure.first, closure.last) = read_corners(line);
  return closure;
}

WallClock read_clock(const Json& clock) {
  constexpr double kLatest = 3e11;  // Past the year 9999.
  const Json& start = read_field(clock, "start");
  if (!start.is_number() || std::abs(start.get<double>()) > kLatest)
    throw InputError("the clock's \"start\" must be seconds since 1970");
  WallClock wall{from_seconds(start), read_field(clock, "has_date") == true, {{{0, 0}}}};
  for (const Json& shift : clock.value("shifts", Json::array())) {
    const bool is_pair =
        shift.is_array() && shift.size() == 2 && shift[0].is_number() && shift[1].is_number();
    if (!is_pair || shift[0] <= to_seconds(wall.shifts.spans.back().from) || shift[0] > kLatest ||
        std::abs(shift[1].get<double>()) > to_seconds(kDay))
      throw InputError("the clock's \"shifts\" must be pairs of a time and the seconds ahead, in order");
    wall.shifts.spans.push_back({from_seconds(shift[0]), from_seconds(shift[1])});
  }
  return wall;
}

TraceHeader read_header(const Json& line) {
  if (!line.is_object() || !line.contains("format") || line["format"] != "kinofleet-trace") {
    throw InputError("this is not a kinofleet trace");
  }
  if (const int version = read_integer(line, "version"); version < 1 || version > 3) {
    throw InputError(fmt::format("this kinofleet reads traces of versions 1 to 3, not {}", version));
  }
  TraceHeader header;
  if (line.contains("planner") && line["planner"].is_string()) header.planner = line["planner"];
  if (line.contains("clock")) header.clock = read_clock(line["clock"]);
  const Json& size = read_field(line, "cell_size");
  const bool is_pair = size.is_array() && size.size() == 2 && std::ranges::all_of(size, &Json::is_number);
  header.cell_size = is_pair ? CellSize{size[0], size[1]} : CellSize{read_number(line, "cell_size")};
  if (header.cell_size.shorter() <= 0) throw InputError("\"cell_size\" must be positive");
  for (const Json& row : read_list(line, "map")) {
    header.map.push_back(row.is_string() ? row.get<std::string>() : "");
    if (header.map.back().empty() || header.map.back().size() != header.map.front().size()) {
      throw InputError("\"map\" must hold rows of text of one length");
    }
  }
  if (header.map.empty()) throw InputError("\"map\" has no rows");
  if (line.contains("exits")) header.exits = read_exits(line, header.map);
  read_limits(read_field(line, "limits"));  // A trace must have them, even if no robot uses them.
  read_robots(line, header);
  if (line.contains("zones"))
    std::ranges::transform(read_list(line, "zones"), std::back_inserter(header.zones), read_zone);
  for (const auto& [key, cells] :
       {std::pair{"shelves", &header.shelves}, std::pair{"stations", &header.stations},
        std::pair{"storage", &header.storage}, std::pair{"parking", &header.parking},
        std::pair{"replenishment", &header.replenishment}, std::pair{"chargers", &header.chargers}}) {
    if (!line.contains(key)) continue;
    for (const Json& cell : read_list(line, key)) cells->push_back(read_point(cell, key));
  }

  if (line.contains("picking")) read_goods_header(line, header);
  if (!line.contains("station_names")) return header;
  const Json& names = read_list(line, "station_names");
  if (names.size() != header.stations.size() || !std::ranges::all_of(names, &Json::is_string))
    throw InputError("\"station_names\" must hold text for each station");
  header.station_names = names.get<std::vector<std::string>>();
  return header;
}

TraceAction read_action(const Json& line, ActionKind kind, const TraceHeader& header) {
  TraceAction action;
  action.robot = index_at(line, "robot", header.robots.size());
  action.kind = kind;
  action.start = read_number(line, "start");
  if (kind == ActionKind::move) {
    action.to = read_point(read_field(line, "to"), "to");
    action.profile = read_profile(line);
    action.end = action.start + action.profile->duration();
  } else {
    action.end = read_number(line, "end");
  }
  if (kind == ActionKind::turn) action.heading = read_heading(line, "to");
  if (kind == ActionKind::attach) action.shelf = index_at(line, "shelf", header.shelves.size());
  return action;
}

}  // namespace

TraceReader::TraceReader(std::istream& in, std::string name) : in_(in), name_(std::move(name)) {
  try {
    if (!read_line()) throw InputError("the file is empty");
    header_ = read_header(parse_strict_json(line_, kTraceRules));
  } catch (const JsonError& error) {
    throw InputError(fmt::format("{}:{}: {}{}", name_, line_number_,
                                 error.is_syntax ? "this is not a kinofleet trace: " : "", error.what()));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}:{}: {}", name_, line_number_, error.what()));
  }
}

/// Finds the next line that is not blank, whatever ends it.
bool TraceReader::read_line() {
  constexpr int kEnd = std::char_traits<char>::eof();
  std::streambuf& bytes = *in_.rdbuf();
  while (!is_last_line_) {
    look_for_abort();
    ++line_number_;
    line_.clear();
    int next = bytes.sbumpc();
    for (; next != kEnd && next != '\n' && next != '\r'; next = bytes.sbumpc()) {
      if (line_.size() == kLongestTraceLine)
        throw InputError(fmt::format("this line is over the limit of {} MB", kLongestTraceLine >> 20));
      line_ += static_cast<char>(next);
    }
    if (next == '\r' && bytes.sgetc() == '\n') bytes.sbumpc();
    is_last_line_ = next == kEnd;
    if (line_.find_first_not_of(" \t\x1A") != std::string::npos) return true;
  }
  return false;
}

std::vector<TraceGoods> TraceReader::take_goods() {
  std::ranges::stable_sort(goods_, {}, [](const TraceGoods& goods) {
    return std::pair(goods.time, goods.kind == TraceGoods::Kind::pick);
  });
  return std::move(goods_);
}

std::optional<TraceAction> TraceReader::next() {
  try {
    while (read_line()) {
      if (end_) throw InputError("there is more after the end record");
      const Json line = parse_strict_json(line_, kTraceRules);
      const std::string kind = read_name(line, "do");
      if (auto goods = read_goods(line, kind, header_))
        goods_.emplace_back(std::move(*goods)).line_number = line_number_;
      if (kind == "closed") closures_.push_back(read_closure(line, line_number_));
      if (kind == "end") end_ = {read_number(line, "time"), read_integer(line, "goals")};
      const auto known = parse_action_name(kind);
      if (known && known != ActionKind::park) return read_action(line, *known, header_);
    }
  } catch (const JsonError& error) {
    if (error.is_syntax && is_last_line_) return std::nullopt;
    throw BrokenTrace(fmt::format("{}:{}: {}", name_, line_number_, error.what()));
  } catch (const InputError& error) {
    throw BrokenTrace(fmt::format("{}:{}: {}", name_, line_number_, error.what()));
  }
  return std::nullopt;
}

}  // namespace kinofleet
