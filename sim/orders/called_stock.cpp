#include "kinofleet/sim/orders/called_stock.hpp"

#include <limits>

namespace kinofleet {

void CalledStock::look_at(const Warehouse& warehouse, const std::vector<bool>& passed_over) {
  for (const StationLot& lot : lots_) newest_[lot.sku] = kEnd;
  newest_.resize(warehouse.holdings.size(), kEnd);
  lots_.clear();
  for (int station = 0; station < std::ssize(warehouse.stations); ++station) {
    if (!warehouse.stations[station].is_open || passed_over[station]) continue;
    for (const ShelfVisit& visit : warehouse.stations[station].visits) {
      for (const auto& [sku, units] : warehouse.shelves[visit.shelf].units) {
        int& newest = newest_[sku];
        if (newest == kEnd || lots_[newest].station != station) {
          lots_.push_back({sku, station, 0, newest});
          newest = static_cast<int>(lots_.size()) - 1;
        }
        int& sum = lots_[newest].units;
        sum += std::min(units, std::numeric_limits<int>::max() - sum);
      }
    }
  }
}

}  // namespace kinofleet
