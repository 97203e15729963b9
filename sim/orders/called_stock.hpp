#pragma once

#include <vector>

#include "kinofleet/sim/engine/order_rules.hpp"

namespace kinofleet {

/// The unreserved units on the shelves that are called to open stations, by SKU. It tells which stations can
/// fill an order without a look at any shelf.
class CalledStock {
 public:
  /// `passed_over` is by station.
  void look_at(const Warehouse& warehouse, const std::vector<bool>& passed_over);

  [[nodiscard]] int units_at(int station, int sku) const {
    int place = newest_[sku];
    while (place != kEnd && lots_[place].station > station) place = lots_[place].older;
    return place != kEnd && lots_[place].station == station ? lots_[place].units : 0;
  }

  /// Calls `visit(station)` for each that is brought at least so many units of the SKU.
  template <typename Visit>
  void for_each_with(int sku, int units, Visit visit) const {
    for (int place = newest_[sku]; place != kEnd; place = lots_[place].older) {
      if (lots_[place].units >= units) visit(lots_[place].station);
    }
  }

 private:
  static constexpr int kEnd = -1;

  /// All of one SKU that comes to one station. Those of an SKU form a list, by falling station.
  struct StationLot {
    int sku;
    int station;
    int units;
    int older;
  };

  std::vector<StationLot> lots_;
  std::vector<int> newest_;  ///< By SKU: where its list begins.
};

}  // namespace kinofleet
