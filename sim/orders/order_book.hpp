#pragma once

#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

struct Store;

/// The orders that no station has yet. It keeps a warehouse's `backlog` full of the oldest ones that the
/// stock covers, and sets the others aside until it does.
class OrderBook {
 public:
  struct State {
    Demand demand;
    std::optional<Order> next = {};               ///< Drawn from the demand, and not yet released.
    std::map<std::int64_t, Order> released = {};  ///< By number: those not yet checked against the stock.
    std::int64_t opened = 0;
    std::vector<std::int64_t> spare = {};        ///< By SKU: the stock that no covered order needs.
    std::map<std::int64_t, Order> covered = {};  ///< By number: those that the backlog has no room for yet.
    std::multimap<int, Order> short_of_stock = {};  ///< By one of the SKUs that each lacks.
  };

  explicit OrderBook(Store& store);

  /// Once, before the run.
  void set_up();

  void refill();

  /// When `refill` next has something to do, if nothing else changes; kForever if never.
  [[nodiscard]] Time next_release() const;

  [[nodiscard]] std::size_t short_of_stock() const { return own_.short_of_stock.size(); }

  /// Whether all orders have been released, and those that are left here are short of stock.
  [[nodiscard]] bool has_none_to_offer() const {
    return !own_.next && !own_.demand.is_standing && own_.released.empty() && own_.covered.empty() &&
           warehouse_.backlog.empty();
  }

  /// Of the orders that are released, and the next one.
  [[nodiscard]] Time latest_release() const {
    return own_.next ? own_.next->release : tally_.records.empty() ? 0 : tally_.records.back().release;
  }

  /// Those with a due time that are not known to be short of stock.
  std::vector<Order*> orders_with_due_times();

  /// Brings these into the backlog, in the place of orders that are due later. The soonest due must come
  /// first.
  void put_forward(std::span<const std::int64_t> numbers);

  [[nodiscard]] bool has_due_times() const { return own_.demand.has_due_times; }

  /// Takes an order out of the backlog.
  Order take(std::int64_t number);

  /// Call `refill` after these.
  void gain_stock(int sku, int units);
  void lose_stock(std::span<const Lot> lots);

  /// Counts the orders that are left at the end of the run.
  void close();

 private:
  void offer(std::int64_t number);
  void take_in(std::int64_t number);
  Order withdraw(std::int64_t number);
  void release(Order order);
  void release_until_now();
  void cover_or_set_aside(Order order);

  Store& store_;
  Warehouse& warehouse_;
  std::size_t limit_;
  OrderTally& tally_;
  State& own_;
};

}  // namespace kinofleet
