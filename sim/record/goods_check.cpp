#include "kinofleet/sim/record/goods_check.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/sim/record/violation.hpp"

namespace kinofleet {

GoodsCheck::GoodsCheck(const TraceHeader& header)
    : header_(header),
      rules_(header.picking.value_or(TraceHeader::Picking())),
      serves_(header.robots.size()),
      shown_(header.shelves.size()),
      loads_(header.shelves.size()) {
  for (const auto& [shelf, sku, units, face] : header.stock) {
    stock_[{shelf, face, sku}] += units;
    loads_[shelf] += units;
  }
  for (const Point station : header.stations) desks_[station];
  for (const Point station : header.replenishment) desks_.erase(station);
}

/// Serves in a row count as one.
void GoodsCheck::note_serve(const TraceAction& serve, Point station, int shelf) {
  if (!header_.picking) work_begun_[station].insert(serve.start);
  std::vector<Serve>& serves = serves_[serve.robot];
  if (!serves.empty() && serves.back().station == station &&
      serve.start <= serves.back().end + kTraceTolerance) {
    serves.back().end = serve.end;
  } else {
    serves.push_back({serve.start, serve.end, station, shelf});
  }
}

const GoodsCheck::Serve& GoodsCheck::serve_covering(int robot, double start, double end) const {
  const auto serve = std::ranges::lower_bound(serves_[robot], end - kTraceTolerance, {}, &Serve::end);
  require(serve != serves_[robot].end() && serve->start <= start + kTraceTolerance,
          "the robot's shelf does not stand at a station for all that time");
  return *serve;
}

void GoodsCheck::apply(const TraceGoods& record) {
  if (record.kind == TraceGoods::Kind::order) open(record);
  if (record.kind == TraceGoods::Kind::move_order) move(record);
  if (record.kind == TraceGoods::Kind::store) store(record);
  if (record.kind == TraceGoods::Kind::pick) pick(record);
}

void GoodsCheck::take_slot(const TraceGoods& order) {
  require(desks_.contains(order.station), "there is no pick station there");
  Desk& desk = desks_[order.station];
  std::erase_if(desk.slots_freed, [&](double time) { return time <= order.time + kTraceTolerance; });
  require(desk.unpicked_orders++ + std::ssize(desk.slots_freed) < rules_.slots,
          "the order finds no free slot");
}

void GoodsCheck::move(const TraceGoods& order) {
  const auto open = orders_.find({order.order, order.part});
  require(open != orders_.end() && !open->second.needs.empty(), "the order is moved, but is not open");
  --desks_[std::exchange(open->second.station, order.station)].unpicked_orders;
  take_slot(order);
}

void GoodsCheck::open(const TraceGoods& order) {
  require(order.time >= order.release.value_or(0) - kTraceTolerance, "the order is not released yet");
  if (order.from) take_lines(order, *order.from);
  take_slot(order);
  OpenOrder opened{order.station, {order.units.begin(), order.units.end()}};
  std::erase_if(opened.needs, [](const auto& need) { return need.second == 0; });
  require(orders_.emplace(std::pair(order.order, order.part), std::move(opened)).second,
          "the order is opened twice");
}

void GoodsCheck::take_lines(const TraceGoods& part, int from) {
  const auto giver = orders_.find({part.order, from});
  require(giver != orders_.end() && !giver->second.needs.empty(),
          "the part that gives the lines is not open");
  auto& needs = giver->second.needs;
  for (const auto& [sku, units] : part.units) {
    require((needs[sku] -= units) >= 0, "the order has not those lines to give");
    if (needs[sku] == 0) needs.erase(sku);
  }
  if (needs.empty()) --desks_[giver->second.station].unpicked_orders;
}

void GoodsCheck::show_face(const TraceGoods& record, const Serve& serve, double until) {
  require(record.face >= 0 && record.face < rules_.faces, "the shelf has no such face");
  auto& [face, since] = shown_[serve.shelf];
  require(record.face == face ||
              record.time - rules_.turn_shelf >= std::max(since, serve.start) - kTraceTolerance,
          "the shelf is turned too fast");
  shown_[serve.shelf] = {record.face, until};
}

void GoodsCheck::store(const TraceGoods& bundle) {
  const Serve& serve = serve_covering(bundle.robot, bundle.time, bundle.time);
  require(header_.replenishment.empty() || !desks_.contains(serve.station), "this is a pick station");
  work_begun_[serve.station].insert(bundle.time);
  const auto& [sku, units] = bundle.units[0];
  show_face(bundle, serve, bundle.time);
  stock_[{serve.shelf, bundle.face, sku}] += units;
  loads_[serve.shelf] += units;
  require(loads_[serve.shelf] <= header_.shelf_capacity.value_or(loads_[serve.shelf]),
          "the shelf is over its capacity");
}

void GoodsCheck::pick(const TraceGoods& unit) {
  require(unit.time <= unit.taken && unit.taken <= unit.end + kTraceTolerance,
          "the pick ends before its unit is taken");
  const Serve& serve = serve_covering(unit.robot, unit.time, unit.taken);
  const auto& [sku, units] = unit.units[0];
  require(units >= 1 && units <= rules_.units_per_pick, "the pick takes too many units, or none");
  show_face(unit, serve, unit.taken);
  const auto order = orders_.find({unit.order, unit.part});
  require(order != orders_.end() && order->second.station == serve.station,
          "the order is not open at this station");
  auto& needs = order->second.needs;
  require(needs[sku] >= units, "the order does not need this unit");
  require((stock_[{serve.shelf, unit.face, sku}] -= units) >= 0, "the unit is not on the shelf");
  Desk& desk = desks_[serve.station];
  require(unit.time >= desk.picker_free - kTraceTolerance, "the picker is still busy");
  work_begun_[serve.station].insert(unit.time);
  loads_[serve.shelf] -= units;
  pick_ends_.emplace_back(desk.picker_free = unit.end, units);
  needs[sku] -= units;
  if (needs[sku] == 0) needs.erase(sku);
  if (!needs.empty()) return;
  --desk.unpicked_orders;
  desk.slots_freed.push_back(unit.taken);
}

void GoodsCheck::require_no_work(const TraceClosure& station, double end) const {
  const auto times = work_begun_.find(station.first);
  if (times == work_begun_.end()) return;
  const auto first = times->second.upper_bound(station.start + kTraceTolerance);
  if (first != times->second.end() && *first < std::min(station.end, end) - kTraceTolerance)
    throw Violation(
        fmt::format("work begins at the closed station {} at {:.3f} s", point_name(station.first), *first));
}

std::int64_t GoodsCheck::units_picked_by(double time) const {
  std::int64_t sum = 0;
  for (const auto& [end, units] : pick_ends_) sum += end <= time + 1e-9 ? units : 0;
  return sum;
}

}  // namespace kinofleet
