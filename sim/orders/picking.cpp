#include "kinofleet/sim/orders/picking.hpp"

#include <utility>

#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {
namespace {

/// Orders are not worth moving from a station that opens again within this time.
constexpr Time kShortBreak = 10 * kMinute;

auto find_order(auto& station, std::int64_t number) {
  return std::ranges::find(station.orders, number, &Order::number);
}

auto& line_of(auto& order, int sku) { return *std::ranges::find(order.lines, sku, &Order::Line::sku); }

/// Finds the lines of a shelf's picks. Those mostly come in the order of their lines, so each search begins
/// where the last one ended.
class LineFinder {
 public:
  auto& line_of(auto& order, int sku) {
    if (place_ >= order.lines.size()) place_ = 0;
    while (order.lines[place_].sku != sku) place_ = (place_ + 1) % order.lines.size();
    return order.lines[place_];
  }

 private:
  std::size_t place_ = 0;
};

bool is_picked(const Order& order) {
  return std::ranges::all_of(order.lines, [](const Order::Line& line) { return line.unpicked == 0; });
}

}  // namespace

Picking::Picking(Store& store)
    : warehouse_(store.warehouse),
      stock_(store),
      times_(store.setup.goods.times),
      calendar_(*store.rules.calendar),
      tally_(store.tally),
      news_(store.news),
      warm_up_(store.measured.begin),
      end_(store.measured.end),
      own_(store.picking) {}

void Picking::set_up() {
  own_.desks.resize(warehouse_.stations.size());
  for (const PickStation& station : warehouse_.stations) tally_.pickers.push_back({station.cell});
  tally_.measured.pickers = tally_.pickers;
}

/// Older orders and earlier shelves come first.
void Picking::reserve(PickStation& station) {
  for (Order& order : station.orders) {
    for (Order::Line& line : order.lines) {
      for (auto visit = station.visits.begin(); line.unreserved > 0 && visit != station.visits.end();
           ++visit) {
        const int units = std::min(line.unreserved, warehouse_.shelves[visit->shelf].units_of(line.sku));
        if (units == 0) continue;
        stock_.reserve({visit->shelf, line.sku, units});
        line.unreserved -= units;
        visit->units += units;
        visit->picks.push_back({order.number, line.sku, units});
      }
    }
  }
}

void Picking::open(int station, Order order) {
  PickStation& place = warehouse_.stations[station];
  news_.emplace_back(OrderOpened{warehouse_.now, order, place.cell});
  tally_.records[order.number].station = place.cell;
  place.orders.push_back(std::move(order));
  reserve(place);
}

void Picking::call(int station, ShelfVisit visit) {
  std::vector<ShelfVisit>& visits = warehouse_.stations[station].visits;
  const auto place = std::ranges::upper_bound(
      visits, visit.arrival, {}, [](const ShelfVisit& each) { return each.stands ? 0 : each.arrival; });
  visits.insert(place, std::move(visit));
  reserve(warehouse_.stations[station]);
}

const ShelfVisit* Picking::find_visit(int station, int shelf) const {
  const std::vector<ShelfVisit>& visits = warehouse_.stations[station].visits;
  const auto visit = std::ranges::find(visits, shelf, &ShelfVisit::shelf);
  return visit == visits.end() ? nullptr : &*visit;
}

/// Its units count from the warm-up on, so its arrival must too.
void Picking::count_stay_over_warm_up(const ShelfVisit& visit) {
  tally_.measured.arrivals += visit.stands && visit.arrival < warm_up_ ? 1 : 0;
}

void Picking::cancel(int station, int shelf) {
  PickStation& place = warehouse_.stations[station];
  const auto visit = std::ranges::find(place.visits, shelf, &ShelfVisit::shelf);
  if (visit == place.visits.end()) return;
  for (LineFinder finder; const auto& [order, sku, units] : visit->picks) {
    stock_.unreserve({shelf, sku, units});
    finder.line_of(*find_order(place, order), sku).unreserved += units;
  }
  if (warehouse_.now > warm_up_) count_stay_over_warm_up(*visit);
  place.visits.erase(visit);
  reserve(place);
}

void Picking::cancel_calls_to_closed_stations() {
  for (int station = 0; station < std::ssize(warehouse_.stations); ++station) {
    const PickStation& place = warehouse_.stations[station];
    while (!place.is_open && !place.visits.empty() && !place.visits.back().stands)
      cancel(station, place.visits.back().shelf);
  }
}

void Picking::move_stranded_orders() {
  const auto free_slots = [&](const PickStation& station) { return warehouse_.free_slots(station); };
  for (std::size_t index = 0; PickStation & closed : warehouse_.stations) {
    // A shelf that stands there still gives what it has.
    const bool is_in_use = own_.desks[index++].in_hand || !closed.visits.empty();
    const bool opens_soon =
        closed.next_break.begin <= warehouse_.now && closed.next_break.end <= warehouse_.now + kShortBreak;
    while (!closed.is_open && !is_in_use && !opens_soon && !closed.orders.empty()) {
      PickStation& other = *std::ranges::max_element(warehouse_.stations, {}, free_slots);
      if (free_slots(other) == 0) return;
      news_.emplace_back(OrderMoved{warehouse_.now, closed.orders.front().name, other.cell});
      tally_.records[closed.orders.front().number].station = other.cell;
      other.orders.push_back(std::move(closed.orders.front()));
      closed.orders.erase(closed.orders.begin());
      ++tally_.moved;
      reserve(other);
    }
  }
}

bool Picking::arrive(int station, int shelf, int robot, Time leaves_by) {
  std::vector<ShelfVisit>& visits = warehouse_.stations[station].visits;
  const auto visit = std::ranges::find(visits, shelf, &ShelfVisit::shelf);
  if (visit == visits.end()) return false;
  visit->stands = true;
  visit->arrival = warehouse_.now;
  std::rotate(visits.begin(), visit, visit + 1);
  own_.desks[station].robot = robot;
  own_.desks[station].lines_begun.clear();
  own_.desks[station].leaves_by = leaves_by;
  tally_.arrivals += warehouse_.now < end_ ? 1 : 0;
  tally_.measured.arrivals += warehouse_.now >= warm_up_ && warehouse_.now < end_ ? 1 : 0;
  return true;
}

PickerTimes::Unit Picking::times_of_next_unit(int station) {
  PickStation& place = warehouse_.stations[station];
  const ShelfVisit::Pick& pick = place.visits[0].picks.front();
  Order& order = *find_order(place, pick.order);
  const Order::Line& line = line_of(order, pick.sku);
  const auto is_done = [&](const Order::Line& each) { return each.unpicked == (&each == &line ? 1 : 0); };
  return times_.of(
      {pick.order, pick.sku, line.unpicked, !own_.desks[station].lines_begun.contains({pick.order, pick.sku}),
       line.unpicked == 1 && std::ranges::all_of(order.lines, is_done)},
      place.pace);
}

std::optional<Time> Picking::go_on(int station) {
  PickStation& place = warehouse_.stations[station];
  if (place.visits.empty() || !place.visits[0].stands) return std::nullopt;
  ShelfVisit& visit = place.visits[0];
  const Time now = warehouse_.now;
  Desk& desk = own_.desks[station];
  const PickerTimes::Unit times = visit.picks.empty() ? PickerTimes::Unit() : times_of_next_unit(station);
  Time begins = std::max(now, place.picker_free);
  const bool is_shut = calendar_.is_shut(place.cell, begins);
  if (const Interval pause = calendar_.breaks_of(place.cell).next(begins); pause.begin == begins && !is_shut)
    begins = place.picker_free = pause.end;
  if (visit.picks.empty() || is_shut || begins + times.taken > desk.leaves_by) {
    cancel(station, visit.shelf);
    return std::nullopt;
  }
  if (now >= end_) return std::nullopt;
  if (place.picker_free > now) return place.picker_free;

  Order& order = *find_order(place, visit.picks.front().order);
  Order::Line& line = line_of(order, visit.picks.front().sku);
  if (--visit.picks.front().units == 0) visit.picks.pop_front();
  --line.unpicked;
  stock_.take_reserved(visit.shelf, 1);
  place.picker_free = now + times.done;
  desk.in_hand = order.number;
  desk.taken = now + times.taken;
  desk.lines_begun.emplace(order.number, line.sku);
  news_.emplace_back(PickBegun{now, desk.robot, order.name, line.sku, times});
  count_unit(station, order, line, place.picker_free);
  return desk.taken;
}

void Picking::count_unit(int station, const Order& order, const Order::Line& line, Time done) {
  ++tally_.taken;
  own_.last_unit_end = std::max(own_.last_unit_end, done);
  if (is_picked(order) && done > end_) ++tally_.open;
  if (done <= end_) tally_.unit_ends.push_back(done);
  if (done <= end_ && is_picked(order))
    tally_.completions.push_back(tally_.records[order.number].finished = done);
  const auto count_in = [&](PickingTally& tally, Time from) {
    if (done <= from) return;
    const Interval busy{std::max(warehouse_.now, from), std::min(done, end_)};
    tally.pickers[station].busy += busy.end - busy.begin;
    tally.pickers[station].overtime +=
        busy.end - busy.begin - calendar_.breaks_of(warehouse_.stations[station].cell).open_time(busy);
    if (done > end_) return;
    ++tally.pickers[station].units;
    tally.lines += line.unpicked == 0 ? 1 : 0;
    if (!is_picked(order)) return;
    tally.order_times.push_back(done - order.release);
    if (order.due < kForever) ++(done > order.due ? tally.late : tally.on_time);
  };
  count_in(tally_, 0);
  count_in(tally_.measured, warm_up_);
}

void Picking::put_down(int station) {
  const auto number = std::exchange(own_.desks[station].in_hand, std::nullopt);
  if (!number) return;
  PickStation& place = warehouse_.stations[station];
  if (const auto order = find_order(place, *number); is_picked(*order)) place.orders.erase(order);
}

void Picking::cut_stay_short(int station) {
  Time& leaves_by = own_.desks[station].leaves_by;
  const PickStation& place = warehouse_.stations[station];
  const bool is_on_break = calendar_.breaks_of(place.cell).covers(warehouse_.now);
  leaves_by = std::min(leaves_by,
                       std::max(warehouse_.now, is_on_break ? own_.desks[station].taken : place.picker_free));
}

Time Picking::expected_stay(int station, int shelf) const {
  const ShelfVisit* visit = find_visit(station, shelf);
  if (visit == nullptr) return 0;
  const int units = std::max({1, visit->units, visit->expected_units});
  const Time last = std::min(times_.hold, from_seconds(times_.pick.mean));
  return warehouse_.stations[station].at_pace(
      times_.mean_for(units - 1, std::max<std::int64_t>(1, std::ssize(visit->picks)), 0) + last);
}

/// It leaves out the times for the ends of orders, as a stay can always grow.
Time Picking::stay_end(int station, int shelf) const {
  const PickStation& place = warehouse_.stations[station];
  const Desk& desk = own_.desks[station];
  if (find_visit(station, shelf) == nullptr) return desk.in_hand ? desk.taken : warehouse_.now;

  Time end = desk.taken;
  Time begin = place.picker_free;
  std::map<std::pair<std::int64_t, int>, int> unpicked;  // Of the lines that have come up.
  for (LineFinder finder; const auto& [number, sku, units] : place.visits[0].picks) {
    const auto [line, is_new] = unpicked.try_emplace({number, sku});
    if (is_new) line->second = finder.line_of(*find_order(place, number), sku).unpicked;
    for (int unit = 0; unit < units; ++unit) {
      const bool begins_line = is_new && unit == 0 && !desk.lines_begun.contains(line->first);
      const PickerTimes::Unit times = times_.of({number, sku, line->second--, begins_line}, place.pace);
      end = begin + times.taken;
      begin += times.done;
    }
  }
  return std::max(warehouse_.now, std::min(end, desk.leaves_by));
}

void Picking::close() {
  // Picks of several lengths do not end in the order in which they begin.
  std::ranges::sort(tally_.unit_ends);
  std::ranges::sort(tally_.completions);
  for (const PickStation& station : warehouse_.stations) {
    if (!station.visits.empty()) count_stay_over_warm_up(station.visits[0]);
    // One that is picked was counted when its last unit was begun.
    tally_.open += std::ranges::count_if(station.orders, std::not_fn(is_picked));
  }
}

}  // namespace kinofleet
