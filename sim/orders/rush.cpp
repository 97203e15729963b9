#include "kinofleet/sim/orders/rush.hpp"

#include <algorithm>

#include "kinofleet/sim/orders/coverage.hpp"
#include "kinofleet/sim/orders/station_load.hpp"

namespace kinofleet {
namespace {

/// Orders at risk are few if they would fill at most this share of the slots. Fitted on `fulfilment`.
constexpr double kFewAtRisk = 0.25;

/// In picks: a shelf that has queued for this long is taken to be stuck behind the standing one.
constexpr int kLongQueueing = 8;

bool are_few(const Warehouse& warehouse, std::int64_t count, std::size_t stations) {
  return static_cast<double>(count) <=
         std::max(1.0, kFewAtRisk * warehouse.slots * static_cast<double>(stations));
}

/// Those that the station's orders at risk need, and no called shelf brings.
std::vector<int> skus_to_rush(const Warehouse& warehouse, const PickStation& station) {
  std::vector<int> skus;
  if (!are_few(warehouse, std::ranges::count(station.orders, true, &Order::is_at_risk), 1)) return skus;
  const Time first_due = first_due_at_risk(station);
  for (const Order& order : station.orders) {
    // A large order's lines would crowd out those of one that is due sooner.
    if (!order.is_at_risk || (order.due > first_due && order.work > slight_load(warehouse))) continue;
    for (const Order::Line& line : order.lines) {
      if (line.unreserved > 0) skus.push_back(line.sku);
    }
  }
  return skus;
}

}  // namespace

std::optional<OrderRule::Choice> rush_order(const Warehouse& warehouse,
                                            const std::function<bool(const PickStation&)>& may_take) {
  if (!warehouse.has_due_times) return std::nullopt;
  const Order* first = nullptr;
  std::int64_t count = 0;
  for (const auto& [number, order] : warehouse.backlog) {
    count += order.is_at_risk ? 1 : 0;
    if (order.is_at_risk && (first == nullptr || order.due < first->due)) first = &order;
  }
  if (first == nullptr || !are_few(warehouse, count, warehouse.stations.size())) return std::nullopt;

  // It waits for a slot where its shelves are called, as no other station could have those meanwhile. That is
  // not worth a long wait behind other work.
  std::optional<std::tuple<Time, bool, bool, Time, int>> best;
  for (int index = 0; const PickStation& station : warehouse.stations) {
    const StockedShelf* standing = standing_shelf(warehouse, station);
    const Time free =
        standing != nullptr && covers(*standing, *first) ? warehouse.now : expected_free(warehouse, station);
    const Time ahead = first->work > slight_load(warehouse)
                           ? load_of(station)
                           : std::max(free - warehouse.now, urgent_load_of(station, first->due));
    const std::tuple rank{ahead / (2 * slight_load(warehouse)), !is_covered_at(warehouse, station, *first),
                          warehouse.free_slots(station) == 0, expected_free(warehouse, station), index++};
    if (station.is_open && may_take(station) && (!best || rank < *best)) best = rank;
  }
  if (!best || std::get<2>(*best)) return std::nullopt;
  return OrderRule::Choice{first->number, std::get<4>(*best)};
}

Time first_due_at_risk(const PickStation& station) {
  Time first = kForever;
  for (const Order& order : station.orders) {
    if (order.is_at_risk && order.due < first && std::ranges::any_of(order.lines, &Order::Line::unreserved))
      first = order.due;
  }
  return first;
}

std::vector<int> shelves_to_rush(const Warehouse& warehouse, const PickStation& station) {
  std::vector<int> shelves;
  for (const int sku : skus_to_rush(warehouse, station)) {
    for (const auto [shelf, units] : warehouse.holdings[sku]) {
      if (warehouse.shelves[shelf].is_available) shelves.push_back(shelf);
    }
  }
  return shelves;
}

bool holds_up_order_at_risk(const Warehouse& warehouse, const PickStation& station) {
  const auto is_at_risk = [&](const ShelfVisit::Pick& pick) { return order_of(station, pick)->is_at_risk; };
  for (const ShelfVisit& visit : std::span(station.visits).subspan(1)) {
    if (visit.arrival <= warehouse.now && std::ranges::any_of(visit.picks, is_at_risk)) return true;
    if (visit.arrival + kLongQueueing * warehouse.pick <= warehouse.now &&
        !shelves_to_rush(warehouse, station).empty())
      return true;
  }
  const auto is_in_storage = [&](Warehouse::Holding holding) {
    return warehouse.shelves[holding.shelf].is_available;
  };
  const auto is_only_here = [&](int sku) {
    return warehouse.shelves[station.visits[0].shelf].units_of(sku) > 0 &&
           std::ranges::none_of(warehouse.holdings[sku], is_in_storage);
  };
  return std::ranges::any_of(warehouse.stations, [&](const PickStation& other) {
    return other.is_open && std::ranges::any_of(skus_to_rush(warehouse, other), is_only_here);
  });
}

}  // namespace kinofleet
