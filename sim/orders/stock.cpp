#include "kinofleet/sim/orders/stock.hpp"

#include "kinofleet/sim/system/invariant.hpp"

namespace kinofleet {

Stock::Stock(Warehouse& warehouse, const Goods& goods, std::span<const Cell> shelves)
    : warehouse_(warehouse), units_(shelves.size()) {
  for (const Cell cell : shelves) warehouse.shelves.push_back({cell});
  warehouse.holdings.resize(goods.skus.size());
  for (const Lot& lot : goods.stock) put(lot);
}

void Stock::put(const Lot& lot) {
  unreserve(lot);
  units_[lot.shelf] += lot.units;
  total_ += lot.units;
}

void Stock::take_reserved(int shelf, int units) {
  units_[shelf] -= units;
  total_ -= units;
}

void Stock::change_unreserved(int shelf, int sku, int by) {
  std::map<int, int>& on_shelf = warehouse_.shelves[shelf].units;
  const int units = on_shelf[sku] += by;
  assert_invariant(units >= 0, "a unit is reserved once");
  std::vector<Warehouse::Holding>& holdings = warehouse_.holdings[sku];
  auto holding = std::ranges::lower_bound(holdings, shelf, {}, &Warehouse::Holding::shelf);
  if (holding == holdings.end() || holding->shelf != shelf) holding = holdings.insert(holding, {shelf});
  holding->units = units;
  if (units > 0) return;
  on_shelf.erase(sku);
  holdings.erase(holding);
}

}  // namespace kinofleet
