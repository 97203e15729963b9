#include "kinofleet/sim/orders/stock.hpp"

#include "kinofleet/sim/orders/store.hpp"
#include "kinofleet/sim/system/invariant.hpp"

namespace kinofleet {

Stock::Stock(Store& store) : store_(store), warehouse_(store.warehouse), own_(store.stock) {}

void Stock::set_up() {
  for (const Cell cell : store_.rules.shelves) warehouse_.shelves.push_back({cell});
  own_.units.resize(warehouse_.shelves.size());
  warehouse_.holdings.resize(store_.setup.goods.skus.size());
  for (const Lot& lot : store_.setup.goods.stock) put(lot);
  store_.tally.stock_at_start = own_.total;
}

void Stock::put(const Lot& lot) {
  unreserve(lot);
  own_.units[lot.shelf] += lot.units;
  own_.total += lot.units;
  if (store_.setup.goods.faces > 1) warehouse_.shelves[lot.shelf].by_face[lot.sku][lot.face] += lot.units;
}

void Stock::take_reserved(const Lot& lot) {
  lose_reserved(lot.shelf, lot.units);
  auto& by_face = warehouse_.shelves[lot.shelf].by_face;
  if (by_face.empty()) return;
  by_face[lot.sku][lot.face] -= lot.units;
  if (by_face[lot.sku] == std::array<int, 4>{}) by_face.erase(lot.sku);
}

void Stock::lose_reserved(int shelf, int units) {
  own_.units[shelf] -= units;
  own_.total -= units;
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
