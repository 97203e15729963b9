#pragma once

#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

/// The orders that no station has yet. It keeps a warehouse's `backlog` full of the oldest ones that the
/// stock covers, and sets the others aside until it does.
class OrderBook {
 public:
  using Listener = std::function<void(const Order& order)>;

  /// `on_intake` hears of each order once, when it is first checked against the stock.
  OrderBook(Warehouse& warehouse, const Goods& goods, Demand demand, Listener on_intake);

  void refill();

  /// When `refill` next has something to do, if nothing else changes; kForever if never.
  [[nodiscard]] Time next_release() const;

  [[nodiscard]] std::size_t short_of_stock() const { return short_of_stock_.size(); }

  /// Takes an order out of the backlog.
  Order take(std::int64_t number);

  /// Call `refill` after these.
  void gain_stock(int sku, int units);
  void lose_stock(std::span<const Lot> lots);

  /// Counts the orders that are left at the end of the run.
  void close(OrderTally& tally);

 private:
  void cover_or_set_aside(Order order);

  Warehouse& warehouse_;
  std::size_t limit_;
  Demand demand_;
  Listener on_intake_;
  std::optional<Order> next_;   ///< Drawn from the demand, and not yet taken in.
  std::vector<Time> releases_;  ///< By number: of those that have been taken in.
  std::int64_t opened_ = 0;
  std::vector<std::int64_t> spare_;           ///< By SKU: the stock that no covered order needs.
  std::map<std::int64_t, Order> covered_;     ///< By number: those that the backlog has no room for yet.
  std::multimap<int, Order> short_of_stock_;  ///< By one of the SKUs that each lacks.
};

}  // namespace kinofleet
