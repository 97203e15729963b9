#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {
namespace {

/// A pick station whose share is 0 is not used.
std::vector<PickStation> stations_in_use(const TaskRules& rules, const Goods& goods, bool replenishing) {
  std::vector<PickStation> stations;
  for (const Station& station : rules.stations) {
    if (station.replenishes == replenishing && (replenishing ? goods.replenishes : station.share > 0))
      stations.push_back({.cell = station.cell, .pace = station.pace});
  }
  return stations;
}

}  // namespace

CopyableWarehouse::CopyableWarehouse(const CopyableWarehouse& other) : Warehouse(other) {
  for (std::vector<const Order*>& orders : wanted_by) {
    for (const Order*& order : orders) order = &backlog.at(order->number);
  }
}

Store::Store(const OrderSetup& orders, const TaskRules& tasks, Interval span)
    : setup(orders),
      rules(tasks),
      measured(span),
      docks(stations_in_use(tasks, orders.goods, true)),
      book{orders.demand},
      availability{std::vector(tasks.shelves.size(), Availability::Use::stored)} {
  warehouse.slots = setup.goods.slots;
  warehouse.pick = setup.time_for_a_unit();
  warehouse.per_pick = from_seconds(setup.goods.times.pick.mean);
  warehouse.per_line = from_seconds(setup.goods.times.per_line.mean);
  warehouse.units_per_pick = setup.goods.units_per_pick;
  warehouse.turn_shelf = setup.goods.turn_shelf;
  warehouse.stations = stations_in_use(rules, setup.goods, false);
  warehouse.has_due_times = setup.demand.has_due_times;
  Stock(*this).set_up();
  Restocking(*this).set_up();
  OrderBook(*this).set_up();
  Picking(*this).set_up();
}

}  // namespace kinofleet
