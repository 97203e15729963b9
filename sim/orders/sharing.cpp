#include "kinofleet/sim/orders/sharing.hpp"

#include <algorithm>

#include "kinofleet/sim/orders/station_load.hpp"
#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {
namespace {

/// The least comes first.
std::pair<Time, Time> pressure_on(const PickStation& station, const Order& order) {
  return {order.is_at_risk ? order.due : kForever, -load_of(station)};
}

/// Lines of the order that take the `taker` about this long. They lie together on shelves in storage, so that
/// the two stations seldom need the same one, and on those that are nearest to the taker.
std::vector<Order::Line> lines_to_take(const Warehouse& warehouse, const Order& order,
                                       const PickStation& giver, const PickStation& taker, Time time) {
  std::map<int, std::vector<std::pair<int, int>>> by_shelf;  // Places among the lines, with the units there.
  for (int place = 0; place < std::ssize(order.lines); ++place) {
    const Order::Line& line = order.lines[place];
    if (line.unreserved == 0) continue;
    for (const auto [shelf, units] : warehouse.holdings[line.sku]) {
      if (warehouse.shelves[shelf].is_available) by_shelf[shelf].emplace_back(place, units);
    }
  }
  std::vector<std::tuple<Time, int>> shelves;
  for (const auto& [shelf, lots] : by_shelf) {
    const Cell cell = warehouse.shelves[shelf].cell;
    if (taker.inwards->from_cell(cell) == kForever) continue;
    const Time saved =
        giver.inwards == nullptr ? 0 : giver.inwards->from_cell(cell) - taker.inwards->from_cell(cell);
    shelves.emplace_back(-saved - std::ssize(lots) * taker.changeover, shelf);
  }
  std::ranges::sort(shelves);
  std::map<int, int> taken;  // By place.
  int unpicked = 0;
  for (const Order::Line& line : order.lines) unpicked += line.unpicked;
  for (const auto& [cost, shelf] : shelves) {
    for (const auto& [place, units] : by_shelf[shelf]) {
      const auto fitting = (time / taker.at_pace(warehouse.per_pick + 1) + 1) * warehouse.units_per_pick;
      const int had = taken.contains(place) ? taken[place] : 0;
      // The giver keeps a unit, and so its part.
      const auto more = static_cast<int>(
          std::min<Time>({units, order.lines[place].unreserved - had, fitting, unpicked - 1}));
      if (time <= 0 || more <= 0) continue;
      taken[place] += more;
      unpicked -= more;
      time -= taker.at_pace(warehouse.work_for(more)) + taker.changeover / 2;
    }
  }
  std::vector<Order::Line> lines;
  lines.reserve(taken.size());
  for (const auto& [place, units] : taken) lines.push_back({order.lines[place].sku, units});
  return lines;
}

/// `waiting` is the taker's share of the backlog. It puts that, and its own orders, after an order at risk.
void take_some_order(Store& store, int station, Time waiting) {
  Warehouse& warehouse = store.warehouse;
  const PickStation& taker = warehouse.stations[station];
  const Time slight = slight_load(warehouse);
  struct Offer {
    Order* order;
    const PickStation* giver;
    Time time;
  };
  std::vector<Offer> offers;
  for (PickStation& giver : warehouse.stations) {
    for (Order& order : giver.orders) {
      if (!order.may_be_shared || &giver == &taker) continue;
      const Time ahead = order.is_at_risk ? urgent_load_of(taker, order.due) : load_of(taker) + waiting;
      const Time behind = order.is_at_risk ? urgent_load_of(giver, order.due) : load_of(giver);
      if (ahead < slight && behind - ahead > 2 * slight && load_of(giver, order) > slight)
        offers.push_back({&order, &giver, (behind - ahead) / 2});
    }
  }
  std::ranges::stable_sort(offers, {}, [](const Offer& offer) {
    return std::pair(pressure_on(*offer.giver, *offer.order), -offer.order->work);
  });
  for (const auto& [order, giver, time] : offers) {
    const std::vector<Order::Line> lines = lines_to_take(warehouse, *order, *giver, taker, time);
    if (!lines.empty()) return Picking(store).share(*order, lines, station);
  }
}

}  // namespace

void share_large_orders(Store& store) {
  const Warehouse& warehouse = store.warehouse;
  if (store.setup.goods.split == kForever) return;
  Time backlog = 0;
  for (const auto& [number, order] : warehouse.backlog) backlog += order.work;
  for (int station = 0; station < std::ssize(warehouse.stations); ++station) {
    const PickStation& taker = warehouse.stations[station];
    if (warehouse.free_slots(taker) > 0 && taker.next_break.begin > warehouse.now + slight_load(warehouse))
      take_some_order(store, station, backlog / std::ssize(warehouse.stations));
  }
}

}  // namespace kinofleet
