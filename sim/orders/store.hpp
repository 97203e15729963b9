#pragma once

#include "kinofleet/sim/engine/event_queue.hpp"
#include "kinofleet/sim/orders/availability.hpp"
#include "kinofleet/sim/orders/due_watch.hpp"
#include "kinofleet/sim/orders/order_book.hpp"
#include "kinofleet/sim/orders/picking.hpp"
#include "kinofleet/sim/orders/restocking.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"

namespace kinofleet {

/// A warehouse whose copy has `wanted_by` point into its own backlog.
struct CopyableWarehouse : Warehouse {
  CopyableWarehouse() = default;
  CopyableWarehouse(const CopyableWarehouse& other);
  CopyableWarehouse(CopyableWarehouse&&) = default;
  CopyableWarehouse& operator=(const CopyableWarehouse&) = delete;
  ~CopyableWarehouse() = default;
};

/// All that changes about orders and stock in a run, as values. `Stock`, `OrderBook`, `Picking` and the
/// others hold nothing themselves: each is made for the moment, and works on its own member here and on the
/// warehouse.
struct Store {
  struct Event {
    enum class Kind : std::uint8_t { release, picker, bundle, calendar };
    Kind kind = Kind::release;
    int place = 0;  ///< The picker's station, or the bundle's shelf.
    int robot = 0;
  };

  /// The setup and the rules must outlive it.
  Store(const OrderSetup& orders, const TaskRules& tasks, Interval span);

  const OrderSetup& setup;
  const TaskRules& rules;
  Interval
      measured;  ///< From the warm-up to the end of the run. What is begun after it is not told or counted.

  CopyableWarehouse warehouse;
  std::vector<PickStation> docks;  ///< The replenishment stations in use.
  OrderTally tally;
  std::vector<GoodsEvent> news;  ///< What the run's listeners have yet to hear.
  EventQueue<Event> events;

  Stock::State stock;
  Restocking::State restocking;
  OrderBook::State book;
  Picking::State picking;
  DueWatch::State due_watch;
  Availability::State availability;
};

}  // namespace kinofleet
