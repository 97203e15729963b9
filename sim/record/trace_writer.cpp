#include "kinofleet/sim/record/trace_writer.hpp"

#include <iterator>
#include <ostream>
#include <utility>

#include <fmt/format.h>

#include "kinofleet/sim/record/trace_json.hpp"
#include "kinofleet/sim/record/trace_limits.hpp"
#include "kinofleet/sim/simulation/run_state.hpp"

namespace kinofleet {
namespace {

void add_goods(Json& header, const Goods& goods, const Grid& grid, std::span<const Station> stations) {
  for (const Station& station : stations) {
    if (station.replenishes) header["replenishment"].push_back(cell_json(grid, station.cell));
  }
  const Time pick = from_seconds(goods.times.pick.mean);
  header["picking"] = {{"pick", to_seconds(pick)},
                       {"hold", to_seconds(std::min(pick, goods.times.hold))},
                       {"slots", goods.slots}};
  if (goods.units_per_pick > 1) header["picking"]["units_per_pick"] = goods.units_per_pick;
  if (goods.faces > 1)
    header["picking"].update({{"faces", goods.faces}, {"turn_shelf", to_seconds(goods.turn_shelf)}});
  if (goods.split < kForever) header["picking"]["merge"] = to_seconds(goods.merge);
  header["shelf_capacity"] = goods.capacity;
  Json& stock = header["stock"] = Json::array();
  for (const Lot& lot : goods.stock) {
    stock.push_back({lot.shelf, goods.skus[lot.sku], lot.units});
    if (goods.faces > 1) stock.back().push_back(lot.face);
  }
}

void add_power(Json& header, const Power& power, const Grid& grid) {
  header["battery"] = battery_json(power.battery);
  for (std::size_t robot = 0; const Battery& battery : power.own)
    header["robots"][robot++]["battery"] = battery_json(battery);
  header["chargers"] = Json::array();
  for (const Cell charger : power.chargers) header["chargers"].push_back(cell_json(grid, charger));
  for (std::size_t robot = 0; robot < power.levels.size(); ++robot)
    header["robots"][robot]["charge"] = power.levels[robot];
}

void require_readable(const std::string& header) {
  try {
    if (header.size() > kLongestTraceLine)
      throw InputError(fmt::format("over the limit of {} MB", kLongestTraceLine >> 20));
    require_few_values(header, kTraceRules);
  } catch (const InputError& error) {
    throw InputError(fmt::format(
        "the floor, fleet and stock would put the trace's header {}; run with --no-trace", error.what()));
  }
}

/// Users' names may hold anything.
std::string json_string(const std::string& text) { return Json(text).dump(); }

/// With its comma in front. It is left out if it has the usual value.
std::string unless_usual(const char* key, int value, int usual = 0) {
  return value == usual ? "" : fmt::format(R"(,"{}":{})", key, value);
}

}  // namespace

TraceWriter::TraceWriter(std::ostream& out, const World& world, std::span<const Pose> starts,
                         std::span<const Cell> shelves, const std::string& planner,
                         std::span<const Station> stations, const Goods* goods,
                         const std::optional<Power>& power, const std::optional<WallClock>& clock)
    : out_(out), world_(world), goods_(goods), carried_(starts.size()) {
  const Grid& grid = world.grid();
  Json header = {{"format", "kinofleet-trace"}, {"version", 1}, {"planner", planner}};
  if (clock) header["clock"] = {{"start", to_seconds(clock->start)}, {"has_date", clock->has_date}};
  for (const auto [from, ahead] : clock ? clock->shifts.spans : std::vector<ClockShifts::Span>()) {
    if (from > 0) header["clock"]["shifts"].push_back({to_seconds(from), to_seconds(ahead)});
  }
  header.update(floor_json(world));
  if (std::ranges::any_of(stations, [](const Station& station) { return !station.name.empty(); })) {
    for (const Station& station : stations) header["station_names"].push_back(station.name);
  }
  for (const auto [cell, heading] : starts)
    header["robots"].push_back({{"at", cell_json(grid, cell)}, {"heading", heading_json(heading)}});
  for (int robot = 0; robot < std::ssize(starts) && !world.fleet().kinds.empty(); ++robot)
    header["robots"][robot].update(kind_json(world, robot));
  for (const Cell shelf : shelves) header["shelves"].push_back(cell_json(grid, shelf));
  for (int shelf = 0; shelf < std::ssize(shelves); ++shelf) shelf_numbers_[shelves[shelf]] = shelf;
  if (goods != nullptr) add_goods(header, *goods, grid, stations);
  are_picks_alike_ =
      goods == nullptr ||
      (goods->times.are_alike() && std::ranges::count(stations, 1.0, &Station::pace) == std::ssize(stations));
  if (power) add_power(header, *power, grid);
  if (!world.fleet().kinds.empty() || !world.fleet().zones.empty()) version_ = 2;
  if (goods != nullptr && (goods->units_per_pick > 1 || goods->faces > 1)) version_ = 3;
  if (!world.cell_sizes().is_square()) version_ = 3;
  header["version"] = version_;
  const std::string text = header.dump();
  require_readable(text);
  version_at_ = out_.tellp() + static_cast<std::streamoff>(text.find_first_of("123"));
  out_ << text << '\n';
}

TraceWriter::TraceWriter(std::ostream& out, const Scenario& scenario, const std::string& planner)
    : TraceWriter(out, *scenario.world, scenario.starts, scenario.tasks.shelves, planner,
                  scenario.tasks.stations, scenario.goods(), scenario.power, scenario.clock) {
  calendar_ = &scenario.calendar();
}

/// A robot's records end when its battery is empty.
void TraceWriter::acted(int robot, const Standing& before, const Action& action, Time powered_until) {
  if (powered_until >= action.end) return write(robot, before, action);
  if (powered_until >= action.start)
    write(robot, before, {action.kind, action.start, powered_until, action.to});
}

void TraceWriter::moved_goods(const GoodsEvent& event) {
  std::visit([this](const auto& each) { write(each); }, event);
}

void TraceWriter::ended(const RunState& state) {
  const Time end = state.clock.end();
  write_closures(*calendar_, state.floor.closures().history(end), end);
  finish(end, goals_);
}

void TraceWriter::write(int robot, const Standing& before, const Action& action) {
  line_.clear();
  const auto line = std::back_inserter(line_);
  fmt::format_to(line, R"({{"robot":{},"do":"{}","start":{})", robot, action_name(action.kind),
                 to_seconds(action.start));
  if (action.kind == ActionKind::move) {
    fmt::format_to(line, R"(,"to":[{},{}])", world_.grid().x(action.to.cell),
                   world_.grid().y(action.to.cell));
    append_profile(before, action);
  } else {
    fmt::format_to(line, R"(,"end":{})", to_seconds(action.end));
  }
  if (action.kind == ActionKind::turn)
    fmt::format_to(line, R"(,"to":"{}")", heading_letter(action.to.heading));
  if (action.kind == ActionKind::attach)
    fmt::format_to(line, R"(,"shelf":{})", carried_[robot] = shelf_numbers_.at(action.to.cell));
  if (action.kind == ActionKind::detach) shelf_numbers_[action.to.cell] = carried_[robot];
  out_ << line_ << "}\n";
}

void TraceWriter::append_profile(const Standing& before, const Action& move) {
  const SpeedProfile profile = world_.course(before, move).profile();
  const auto line = std::back_inserter(line_);
  if (profile.phases().empty()) {
    fmt::format_to(line, R"(,"bezier":{{"duration":{},"points":[{}]}})", profile.duration(),
                   fmt::join(profile.bezier_points(), ","));
    return;
  }
  line_ += R"(,"phases":[)";
  for (const Phase& phase : profile.phases()) {
    fmt::format_to(line, "[{:.12g},{}],", phase.seconds, phase.acceleration);
  }
  line_.back() = ']';
}

void TraceWriter::write(const OrderOpened& event) {
  const auto& [time, order, station, from] = event;
  line_ = fmt::format(R"({{"do":"order","time":{},"order":{},"station":[{},{}],"release":{},)",
                      to_seconds(time), json_string(order.name), world_.grid().x(station),
                      world_.grid().y(station), to_seconds(order.release));
  if (order.due < kForever) line_ += fmt::format(R"("due":{},)", to_seconds(order.due));
  if (from) {
    raise_version(3);
    line_ += fmt::format(R"("part":{},"from":{},)", order.part, *from);
  }
  line_ += R"("lines":{)";
  for (const Order::Line& line : order.lines)
    line_ += fmt::format("{}:{},", json_string(goods_->skus[line.sku]), line.units);
  line_.back() = '}';
  out_ << line_ << "}\n";
}

/// For a record that an older checker would skip or misread: the trace becomes one that it refuses.
void TraceWriter::raise_version(int least) {
  if (version_ >= least) return;
  version_ = least;
  const std::streampos end = out_.tellp();
  out_.seekp(version_at_).put(static_cast<char>('0' + version_)).seekp(end);
}

void TraceWriter::write(const OrderMoved& event) {
  const auto& [time, order, station, part] = event;
  raise_version(2);
  out_ << fmt::format(R"({{"do":"move_order","time":{},"order":{}{},"station":[{},{}]}})", to_seconds(time),
                      json_string(order), unless_usual("part", part), world_.grid().x(station),
                      world_.grid().y(station))
       << '\n';
}

void TraceWriter::write(const PickBegun& event) {
  const auto& [time, robot, order, part, lot, times] = event;
  line_ = fmt::format(R"({{"do":"pick","time":{},)", to_seconds(time));
  if (!are_picks_alike_) {
    raise_version(2);
    line_ +=
        fmt::format(R"("taken":{},"end":{},)", to_seconds(time + times.taken), to_seconds(time + times.done));
  }
  out_ << line_
       << fmt::format(R"("robot":{},"order":{}{},"sku":{}{}{}}})", robot, json_string(order),
                      unless_usual("part", part), json_string(goods_->skus[lot.sku]),
                      unless_usual("units", lot.units, 1), unless_usual("face", lot.face))
       << '\n';
}

void TraceWriter::write(const BundleStored& event) {
  const auto& [time, robot, lot] = event;
  out_ << fmt::format(R"({{"do":"store","time":{},"robot":{},"sku":{},"units":{}{}}})", to_seconds(time),
                      robot, json_string(goods_->skus[lot.sku]), lot.units, unless_usual("face", lot.face))
       << '\n';
}

/// The stations' breaks that begin before `end`, and the closures of areas as they came about.
void TraceWriter::write_closures(const Calendar& calendar, std::span<const AreaClosure> closures, Time end) {
  const Grid& grid = world_.grid();
  const auto write_closed = [&](Interval spell, const Json& what) {
    raise_version(2);
    Json record = {{"do", "closed"},
                   {"start", to_seconds(spell.begin)},
                   {"end", to_seconds(spell.end == kForever ? end : spell.end)}};
    record.update(what);
    out_ << record.dump() << '\n';
  };
  for (const auto& [station, breaks] : calendar.stations) {
    for (const Interval spell : breaks.spells_in({0, end}))
      write_closed(spell, {{"station", cell_json(grid, station)}});
  }
  for (const AreaClosure& closure : closures) {
    const Calendar::Area& area = calendar.areas[closure.area];
    Json what = {{"area", area_json(grid, area.top_left, area.bottom_right)}};
    if (!area.name.empty()) what["name"] = area.name;
    if (closure.began < end) write_closed({closure.began, closure.planned.end}, what);
  }
}

void TraceWriter::finish(Time end, std::int64_t goals) {
  out_ << fmt::format(R"({{"do":"end","time":{},"goals":{}}})", to_seconds(end), goals) << '\n' << std::flush;
}

}  // namespace kinofleet
