#pragma once

#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

/// The orders that no station has yet. It keeps a warehouse's `backlog` full of the oldest ones that the
/// stock covers, and sets the others aside until it does.
class OrderBook {
 public:
  using Listener = std::function<void(const Order& order)>;

  /// Each order gets its record in `tally` when it is released. `on_intake` hears of each order once, when it
  /// is first checked against the stock.
  OrderBook(Warehouse& warehouse, const Goods& goods, Demand demand, OrderTally& tally, Listener on_intake);

  void refill();

  /// When `refill` next has something to do, if nothing else changes; kForever if never.
  [[nodiscard]] Time next_release() const;

  [[nodiscard]] std::size_t short_of_stock() const { return short_of_stock_.size(); }

  /// Whether all orders have been released, and those that are left here are short of stock.
  [[nodiscard]] bool has_none_to_offer() const {
    return !next_ && !demand_.is_standing && released_.empty() && covered_.empty() &&
           warehouse_.backlog.empty();
  }

  /// Of the orders that are released, and the next one.
  [[nodiscard]] Time latest_release() const {
    return next_ ? next_->release : tally_.records.empty() ? 0 : tally_.records.back().release;
  }

  /// Those with a due time that are not known to be short of stock.
  std::vector<Order*> orders_with_due_times();

  /// Brings these into the backlog, in the place of orders that are due later. The soonest due must come
  /// first.
  void put_forward(std::span<const std::int64_t> numbers);

  [[nodiscard]] bool has_due_times() const { return demand_.has_due_times; }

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

  Warehouse& warehouse_;
  std::size_t limit_;
  Demand demand_;
  OrderTally& tally_;
  Listener on_intake_;
  std::optional<Order> next_;               ///< Drawn from the demand, and not yet released.
  std::map<std::int64_t, Order> released_;  ///< By number: those not yet checked against the stock.
  std::int64_t opened_ = 0;
  std::vector<std::int64_t> spare_;           ///< By SKU: the stock that no covered order needs.
  std::map<std::int64_t, Order> covered_;     ///< By number: those that the backlog has no room for yet.
  std::multimap<int, Order> short_of_stock_;  ///< By one of the SKUs that each lacks.
};

}  // namespace kinofleet
