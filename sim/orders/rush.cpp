#include "kinofleet/sim/orders/rush.hpp"

#include <algorithm>

#include "kinofleet/sim/orders/coverage.hpp"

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
  for (const Order& order : station.orders) {
    if (!order.is_at_risk) continue;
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

  // It waits for a slot where its shelves are called, as no other station could have those meanwhile.
  std::optional<std::tuple<bool, bool, Time, int>> best;
  for (int index = 0; const PickStation& station : warehouse.stations) {
    const std::tuple rank{!is_covered_at(warehouse, station, *first), warehouse.free_slots(station) == 0,
                          expected_free(warehouse, station), index++};
    if (station.is_open && may_take(station) && (!best || rank < *best)) best = rank;
  }
  if (!best || std::get<1>(*best)) return std::nullopt;
  return OrderRule::Choice{first->number, std::get<3>(*best)};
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
  const auto is_at_risk = [&](const ShelfVisit::Pick& pick) {
    return std::ranges::find(station.orders, pick.order, &Order::number)->is_at_risk;
  };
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
