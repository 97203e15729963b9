#pragma once

#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

/// Keeps a warehouse's `shelves` and `holdings` in step, and counts what lies on shelves, reserved or not.
class Stock {
 public:
  Stock(Warehouse& warehouse, const Goods& goods, std::span<const Cell> shelves);

  void put(const Lot& lot);
  void reserve(const Lot& lot) { change_unreserved(lot.shelf, lot.sku, -lot.units); }
  void unreserve(const Lot& lot) { change_unreserved(lot.shelf, lot.sku, lot.units); }
  void take_reserved(int shelf, int units);

  [[nodiscard]] int units_on(int shelf) const { return units_[shelf]; }
  [[nodiscard]] std::int64_t total() const { return total_; }

 private:
  void change_unreserved(int shelf, int sku, int by);

  Warehouse& warehouse_;
  std::vector<int> units_;  ///< By shelf.
  std::int64_t total_ = 0;
};

}  // namespace kinofleet
