#include "kinofleet/sim/orders/picking.hpp"

#include <utility>

namespace kinofleet {
namespace {

std::vector<Order>::iterator find_order(PickStation& station, std::int64_t number) {
  return std::ranges::find(station.orders, number, &Order::number);
}

Order::Line& line_of(Order& order, int sku) {
  return *std::ranges::find(order.lines, sku, &Order::Line::sku);
}

bool is_picked(const Order& order) {
  return std::ranges::count(order.lines, 0, &Order::Line::unpicked) == std::ssize(order.lines);
}

}  // namespace

Picking::Picking(Warehouse& warehouse, Stock& stock, const Goods& goods, OrderTally& tally, Interval measured)
    : warehouse_(warehouse),
      stock_(stock),
      hold_(goods.hold),
      tally_(tally),
      warm_up_(measured.begin),
      end_(measured.end),
      desks_(warehouse.stations.size()) {
  for (const PickStation& station : warehouse.stations) tally.pickers.push_back({station.cell});
  tally.measured.pickers = tally.pickers;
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
  if (log_ != nullptr) log_->order_opened(warehouse_.now, order, place.cell);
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
  for (const auto& [order, sku, units] : visit->picks) {
    stock_.unreserve({shelf, sku, units});
    line_of(*find_order(place, order), sku).unreserved += units;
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
    const bool is_in_use = desks_[index++].in_hand || !closed.visits.empty();
    while (!closed.is_open && !is_in_use && !closed.orders.empty()) {
      PickStation& other = *std::ranges::max_element(warehouse_.stations, {}, free_slots);
      if (free_slots(other) == 0) return;
      if (log_ != nullptr) log_->order_moved(warehouse_.now, closed.orders.front(), other.cell);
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
  desks_[station].robot = robot;
  desks_[station].leaves_by = leaves_by;
  tally_.arrivals += warehouse_.now < end_ ? 1 : 0;
  tally_.measured.arrivals += warehouse_.now >= warm_up_ && warehouse_.now < end_ ? 1 : 0;
  return true;
}

std::optional<Time> Picking::go_on(int station) {
  PickStation& place = warehouse_.stations[station];
  if (place.visits.empty() || !place.visits[0].stands) return std::nullopt;
  ShelfVisit& visit = place.visits[0];
  const Time now = warehouse_.now;
  if (visit.picks.empty() || std::max(now, place.picker_free) + hold_ > desks_[station].leaves_by) {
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
  place.picker_free = now + warehouse_.pick;
  desks_[station].in_hand = order.number;
  if (log_ != nullptr) log_->pick_begun(now, desks_[station].robot, order, line.sku);
  count_unit(station, order, line);
  return now + hold_;
}

void Picking::count_unit(int station, const Order& order, const Order::Line& line) {
  const Time done = warehouse_.now + warehouse_.pick;
  ++tally_.taken;
  last_unit_end_ = std::max(last_unit_end_, done);
  if (is_picked(order) && done > end_) {
    ++tally_.open;
    tally_.overdue += order.due < end_ ? 1 : 0;
  }
  if (done <= end_) tally_.unit_ends.push_back(done);
  if (done <= end_ && is_picked(order))
    tally_.completions.push_back(tally_.records[order.number].finished = done);
  const auto count_in = [&](PickingTally& tally, Time from) {
    if (done <= from) return;
    tally.pickers[station].busy += std::min(done, end_) - std::max(warehouse_.now, from);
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
  const auto number = std::exchange(desks_[station].in_hand, std::nullopt);
  if (!number) return;
  PickStation& place = warehouse_.stations[station];
  if (const auto order = find_order(place, *number); is_picked(*order)) place.orders.erase(order);
}

void Picking::cut_stay_short(int station) {
  Time& leaves_by = desks_[station].leaves_by;
  leaves_by = std::min(leaves_by, std::max(warehouse_.now, warehouse_.stations[station].picker_free));
}

Time Picking::stay_end(int station, int shelf) const {
  const PickStation& place = warehouse_.stations[station];
  if (find_visit(station, shelf) == nullptr)
    return desks_[station].in_hand ? place.picker_free - warehouse_.pick + hold_ : warehouse_.now;
  Time units = 0;
  for (const ShelfVisit::Pick& pick : place.visits[0].picks) units += pick.units;
  const Time done = place.picker_free + (units - 1) * warehouse_.pick + hold_;
  return std::max(warehouse_.now, std::min(done, desks_[station].leaves_by));
}

void Picking::close() {
  for (const PickStation& station : warehouse_.stations) {
    if (!station.visits.empty()) count_stay_over_warm_up(station.visits[0]);
    for (const Order& order : station.orders) {
      if (is_picked(order)) continue;  // It was counted when its last unit was begun.
      ++tally_.open;
      tally_.overdue += order.due < end_ ? 1 : 0;
    }
  }
}

}  // namespace kinofleet
