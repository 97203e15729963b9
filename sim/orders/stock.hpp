#pragma once

#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

struct Store;

/// Keeps a warehouse's `shelves` and `holdings` in step, and counts what lies on shelves, reserved or not.
class Stock {
 public:
  struct State {
    std::vector<int> units;  ///< By shelf.
    std::int64_t total = 0;
  };

  explicit Stock(Store& store);

  /// Once, before the run.
  void set_up();

  void put(const Lot& lot);
  void reserve(const Lot& lot) { change_unreserved(lot.shelf, lot.sku, -lot.units); }
  void unreserve(const Lot& lot) { change_unreserved(lot.shelf, lot.sku, lot.units); }
  void take_reserved(const Lot& lot);

  /// Counts units on a shelf that is out of reach for good.
  void lose_reserved(int shelf, int units);

  [[nodiscard]] int units_on(int shelf) const { return own_.units[shelf]; }
  [[nodiscard]] std::int64_t total() const { return own_.total; }

 private:
  void change_unreserved(int shelf, int sku, int by);

  Store& store_;
  Warehouse& warehouse_;
  State& own_;
};

}  // namespace kinofleet
