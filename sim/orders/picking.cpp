#include "kinofleet/sim/orders/picking.hpp"

#include <utility>

#include "kinofleet/sim/orders/coverage.hpp"
#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {
namespace {

/// Orders are not worth moving from a station that opens again within this time.
constexpr Time kShortBreak = 10 * kMinute;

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

bool is_picked(const Order& order) { return order.open_lines == 0; }

}  // namespace

Picking::Picking(Store& store)
    : warehouse_(store.warehouse),
      stock_(store),
      merge_(store.setup.goods.merge),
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
        visit->picks.push_back({order.number, line.sku, units, order.part});
      }
    }
  }
}

void Picking::open(int station, Order order) {
  PickStation& place = warehouse_.stations[station];
  news_.emplace_back(OrderOpened{warehouse_.now, order, place.cell});
  tally_.records[order.number].station = place.cell;
  tally_.records[order.number].opened = warehouse_.now;
  place.orders.push_back(std::move(order));
  reserve(place);
}

void Picking::take_from(Order& order, Order::Line& line, int units) const {
  order.work -= warehouse_.work_for(line.unpicked) - warehouse_.work_for(line.unpicked - units);
  line.unpicked -= units;
  order.open_lines -= line.unpicked == 0 ? 1 : 0;
}

void Picking::share(Order& order, std::span<const Order::Line> lines, int station) {
  Shared& shared = own_.shared[order.number];
  ++shared.open_parts;
  Order part = order;
  part.lines.assign(lines.begin(), lines.end());
  part.part = tally_.records[order.number].parts++;
  part.open_lines = static_cast<int>(lines.size());
  part.work = 0;
  for (const Order::Line& given : lines) {
    Order::Line& line = line_of(order, given.sku);
    take_from(order, line, given.units);
    line.units -= given.units;
    line.unreserved -= given.units;
    part.work += warehouse_.work_for(given.units);
    if (line.unpicked > 0) ++shared.further_pieces[given.sku];
  }
  std::erase_if(order.lines, [](const Order::Line& line) { return line.units == 0; });
  PickStation& place = warehouse_.stations[station];
  news_.emplace_back(OrderOpened{warehouse_.now, part, place.cell, order.part});
  place.orders.push_back(std::move(part));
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
  for (LineFinder finder; const ShelfVisit::Pick& pick : visit->picks) {
    stock_.unreserve({shelf, pick.sku, pick.units});
    finder.line_of(*order_of(place, pick), pick.sku).unreserved += pick.units;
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
      news_.emplace_back(
          OrderMoved{warehouse_.now, closed.orders.front().name, other.cell, closed.orders.front().part});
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
  own_.desks[station].goes_on = 0;
  tally_.arrivals += warehouse_.now < end_ ? 1 : 0;
  tally_.measured.arrivals += warehouse_.now >= warm_up_ && warehouse_.now < end_ ? 1 : 0;
  return true;
}

/// A face is finished before the shelf is turned. On it, the orders at risk come first.
void Picking::put_next_pick_first(PickStation& station) const {
  std::deque<ShelfVisit::Pick>& picks = station.visits[0].picks;
  const StockedShelf& shelf = warehouse_.shelves[station.visits[0].shelf];
  if (shelf.by_face.empty() && std::ranges::none_of(station.orders, &Order::is_at_risk)) return;
  const auto next = std::ranges::min_element(picks, {}, [&](const ShelfVisit::Pick& pick) {
    const Order& order = *order_of(station, pick);
    return std::pair(shelf.face_of(pick.sku) != shelf.face, order.is_at_risk ? order.due : kForever);
  });
  std::rotate(picks.begin(), next, next + 1);
}

Lot Picking::next_lot(const ShelfVisit& visit) const {
  const ShelfVisit::Pick& pick = visit.picks.front();
  const StockedShelf& shelf = warehouse_.shelves[visit.shelf];
  Lot lot{visit.shelf, pick.sku, std::min(pick.units, warehouse_.units_per_pick), shelf.face_of(pick.sku)};
  if (!shelf.by_face.empty()) lot.units = std::min(lot.units, shelf.by_face.at(pick.sku)[lot.face]);
  return lot;
}

PickerTimes::Unit Picking::times_of(const Lot& lot, int station) {
  PickStation& place = warehouse_.stations[station];
  const Order& order = *order_of(place, place.visits[0].picks.front());
  const Order::Line& line = line_of(order, lot.sku);
  const auto shared = own_.shared.find(order.number);
  const bool is_last_part = shared == own_.shared.end() || shared->second.open_parts == 1;
  return times_.of({order.number, lot.sku, line.unpicked,
                    !own_.desks[station].lines_begun.contains({order.number, lot.sku}),
                    line.unpicked == lot.units && order.open_lines == 1 && is_last_part},
                   place.pace);
}

/// When the standing shelf will show a face with something to pick. It turns as soon as nothing is being
/// taken.
Time Picking::face_shown_at(int station) const {
  const ShelfVisit& visit = warehouse_.stations[station].visits[0];
  const StockedShelf& shelf = warehouse_.shelves[visit.shelf];
  const auto is_shown = [&](const ShelfVisit::Pick& pick) { return shelf.face_of(pick.sku) == shelf.face; };
  if (visit.picks.empty() || std::ranges::any_of(visit.picks, is_shown)) return 0;
  return std::max(visit.arrival, own_.desks[station].taken) + warehouse_.turn_shelf;
}

std::optional<Time> Picking::go_on(int station) {
  PickStation& place = warehouse_.stations[station];
  if (place.visits.empty() || !place.visits[0].stands) return std::nullopt;
  ShelfVisit& visit = place.visits[0];
  const Time now = warehouse_.now;
  Desk& desk = own_.desks[station];
  if (!visit.picks.empty()) put_next_pick_first(place);
  const Lot lot = visit.picks.empty() ? Lot() : next_lot(visit);
  const PickerTimes::Unit times = visit.picks.empty() ? PickerTimes::Unit() : times_of(lot, station);
  Time begins = std::max({now, place.picker_free, face_shown_at(station)});
  const bool is_shut = calendar_.is_shut(place.cell, begins);
  if (const Interval pause = calendar_.breaks_of(place.cell).next(begins); pause.begin == begins && !is_shut)
    begins = place.picker_free = pause.end;
  if (visit.picks.empty() || is_shut || begins + times.taken > desk.leaves_by) {
    cancel(station, visit.shelf);
    return std::nullopt;
  }
  if (now >= end_) return std::nullopt;
  if (begins > now) return desk.goes_on = begins;

  desk.in_hand = visit.picks.front();
  Order& order = *order_of(place, visit.picks.front());
  Order::Line& line = line_of(order, lot.sku);
  visit.picks.front().units -= lot.units;
  if (visit.picks.front().units == 0) visit.picks.pop_front();
  take_from(order, line, lot.units);
  stock_.take_reserved(lot);
  warehouse_.shelves[lot.shelf].face = lot.face;
  place.picker_free = now + times.done;
  desk.taken = now + times.taken;
  desk.lines_begun.emplace(order.number, line.sku);
  news_.emplace_back(PickBegun{now, desk.robot, order.name, order.part, lot, times});
  count_pick(station, order, line, lot.units, place.picker_free);
  return desk.taken;
}

/// Returns when the whole order is finished, or kForever if other parts have more to pick.
Time Picking::finish_part(const Order& order, Time done) {
  const auto shared = own_.shared.find(order.number);
  if (shared == own_.shared.end()) return done;
  done = shared->second.last_done = std::max(shared->second.last_done, done);
  if (--shared->second.open_parts > 0) return kForever;
  own_.shared.erase(shared);
  return done + merge_;
}

void Picking::count_pick(int station, const Order& order, const Order::Line& line, int units, Time done) {
  const auto shared = own_.shared.find(order.number);
  const bool ends_line =
      line.unpicked == 0 && (shared == own_.shared.end() || shared->second.further_pieces[line.sku]-- <= 0);
  const Time finished = is_picked(order) ? finish_part(order, done) : kForever;
  tally_.taken += units;
  own_.last_unit_end = std::max(own_.last_unit_end, finished < kForever ? finished : done);
  if (done <= end_) tally_.unit_ends.insert(tally_.unit_ends.end(), units, done);
  if (finished <= end_) tally_.completions.push_back(tally_.records[order.number].finished = finished);
  const auto count_in = [&](PickingTally& tally, Time from) {
    if (finished > from && finished <= end_) {
      tally.order_times.push_back(finished - order.release);
      if (order.due < kForever) ++(finished > order.due ? tally.late : tally.on_time);
    }
    if (done <= from) return;
    const Interval busy{std::max(warehouse_.now, from), std::min(done, end_)};
    tally.pickers[station].busy += busy.end - busy.begin;
    tally.pickers[station].overtime +=
        busy.end - busy.begin - calendar_.breaks_of(warehouse_.stations[station].cell).open_time(busy);
    if (done > end_) return;
    tally.pickers[station].units += units;
    tally.lines += ends_line ? 1 : 0;
  };
  count_in(tally_, 0);
  count_in(tally_.measured, warm_up_);
}

void Picking::put_down(int station) {
  const auto pick = std::exchange(own_.desks[station].in_hand, std::nullopt);
  if (!pick) return;
  PickStation& place = warehouse_.stations[station];
  if (const auto order = order_of(place, *pick); is_picked(*order)) place.orders.erase(order);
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
  const int cases = warehouse_.units_per_pick;
  int picks = (std::max(0, visit->expected_units - visit->units) + cases - 1) / cases +
              (visit->stands ? visit->units / cases : 0);
  for (const ShelfVisit::Pick& pick : visit->picks)
    picks += visit->stands ? 0 : (pick.units + cases - 1) / cases;
  const Time last = std::min(times_.hold, from_seconds(times_.pick.mean));
  return time_for_turns(warehouse_, *visit) +
         warehouse_.stations[station].at_pace(
             times_.mean_for(std::max(1, picks) - 1, std::max<std::int64_t>(1, std::ssize(visit->picks)), 0) +
             last);
}

/// It leaves out the times for the ends of orders and for later turns, as a stay can always grow.
Time Picking::stay_end(int station, int shelf) const {
  const PickStation& place = warehouse_.stations[station];
  const Desk& desk = own_.desks[station];
  if (find_visit(station, shelf) == nullptr) return desk.in_hand ? desk.taken : warehouse_.now;

  Time end = desk.taken;
  Time begin = std::max({place.picker_free, face_shown_at(station), desk.goes_on});
  std::map<std::pair<std::int64_t, int>, int> unpicked;  // Of the lines that have come up.
  for (LineFinder finder; const ShelfVisit::Pick& pick : place.visits[0].picks) {
    const auto [line, is_new] = unpicked.try_emplace({pick.order, pick.sku});
    if (is_new) line->second = finder.line_of(*order_of(place, pick), pick.sku).unpicked;
    for (int unit = 0; unit < pick.units; unit += warehouse_.units_per_pick) {
      const bool begins_line = is_new && unit == 0 && !desk.lines_begun.contains(line->first);
      const PickerTimes::Unit times =
          times_.of({pick.order, pick.sku, line->second, begins_line}, place.pace);
      line->second -= std::min(warehouse_.units_per_pick, pick.units - unit);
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
  }
  tally_.open = std::ranges::count_if(tally_.records, [](const OrderRecord& order) {
    return order.opened < kForever && order.finished == kForever;
  });
}

}  // namespace kinofleet
