#include "kinofleet/sim/orders/generated_stock.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "kinofleet/sim/orders/generated.hpp"

namespace kinofleet {
namespace {

/// The SKUs from the most wanted on.
template <typename Weight>
std::vector<int> by_falling(std::span<const Weight> weights) {
  std::vector<int> skus(weights.size());
  std::iota(skus.begin(), skus.end(), 0);
  std::ranges::stable_sort(skus, std::greater(), [&](int sku) { return weights[sku]; });
  return skus;
}

class Filling {
 public:
  Filling(const Goods& goods, const StockShape& shape, std::span<const double> popularity, std::uint64_t seed)
      : random(seed, Stream::stock),
        shape_(shape),
        rooms_(shape.shelves, goods.capacity),
        with_room_(shape.shelves),
        places_(shape.shelves),
        homes_(popularity.size()),
        depths_(popularity.size()) {
    std::iota(with_room_.begin(), with_room_.end(), 0);
    places_ = with_room_;
    if (shape.nearest_first.empty()) return;
    ranks_with_room_.insert(with_room_.begin(), with_room_.end());
    const double all = std::reduce(popularity.begin(), popularity.end());
    for (double before = 0; const int sku : by_falling(popularity)) {
      depths_[sku] = before / all;
      before +=
          std::min(popularity[sku], all * std::min(1.0, static_cast<double>(shape.spread) / shape.shelves));
    }
  }

  [[nodiscard]] bool is_full() const { return with_room_.empty(); }

  /// Puts up to so many units on one shelf, and returns how many. With `may_spill`, that is some unless all
  /// is full.
  int put(int sku, int units, bool may_spill) {
    std::vector<int>& homes = homes_[sku];
    int shelf = -1;
    if (std::ssize(homes) >= shape_.spread) {
      shelf = std::ranges::max(homes, {}, [&](int each) { return rooms_[each]; });
      if (rooms_[shelf] == 0 && !may_spill) return 0;
    }
    if (shelf < 0 || rooms_[shelf] == 0) shelf = new_shelf(sku, may_spill ? units : 1);
    int& placed = placed_[{shelf, sku}];
    if (placed == 0 && shape_.spread < shape_.shelves) homes.push_back(shelf);
    units = std::min(units, rooms_[shelf]);
    placed += units;
    rooms_[shelf] -= units;
    if (rooms_[shelf] == 0) {
      places_[with_room_.back()] = places_[shelf];
      with_room_[places_[shelf]] = with_room_.back();
      with_room_.pop_back();
    }
    return units;
  }

  /// An SKU lies on one face of a shelf.
  std::vector<Lot> lots(int faces) {
    std::vector<Lot> stock;
    stock.reserve(placed_.size());
    for (const auto& [key, units] : placed_)
      stock.push_back({key.first, key.second, units, static_cast<int>(random.below(faces))});
    return stock;
  }

  Random random;

 private:
  /// One of those with room. A few are tried for one that has it for all the units.
  int new_shelf(int sku, int units) {
    constexpr int kTries = 16;
    int best = -1;
    for (int tries = 0; tries < kTries && (best < 0 || rooms_[best] < units); ++tries) {
      const int shelf =
          shape_.nearest_first.empty() ? with_room_[random.below(with_room_.size())] : shelf_by_turnover(sku);
      if (best < 0 || rooms_[shelf] > rooms_[best]) best = shelf;
    }
    return best;
  }

  /// It lies as deep in the store as the more wanted SKUs reach, give or take a tenth of the shelves.
  int shelf_by_turnover(int sku) {
    constexpr double kLeeway = 0.1;
    const auto wanted =
        static_cast<int>((depths_[sku] + random.between(0, kLeeway)) / (1 + kLeeway) * shape_.shelves);
    for (;;) {
      auto rank = ranks_with_room_.lower_bound(wanted);
      if (rank == ranks_with_room_.end()) --rank;
      if (const int shelf = shape_.nearest_first[*rank]; rooms_[shelf] > 0) return shelf;
      ranks_with_room_.erase(rank);
    }
  }

  const StockShape& shape_;
  std::vector<int> rooms_;         ///< By shelf.
  std::vector<int> with_room_;     ///< Shelves, in any order,
  std::vector<int> places_;        ///< and where each is in that list.
  std::set<int> ranks_with_room_;  ///< Places in `nearest_first`. Full ones are taken out when they are met.
  std::vector<std::vector<int>> homes_;        ///< By SKU: its shelves, if `spread` limits them.
  std::vector<double> depths_;                 ///< By SKU: the share of the stock that is more wanted.
  std::map<std::pair<int, int>, int> placed_;  ///< By shelf and SKU.
};

/// By SKU. Where there is no room for all, the first orders are covered.
std::vector<std::int64_t> units_to_cover(std::span<const Order> orders, std::size_t skus,
                                         std::int64_t all_room) {
  std::vector<std::int64_t> wanted(skus);
  for (std::int64_t room = all_room; const Order& order : orders) {
    std::int64_t units = 0;
    for (const Order::Line& line : order.lines) units += line.units;
    if (units > all_room) continue;
    for (const Order::Line& line : order.lines) {
      const std::int64_t covered = std::min<std::int64_t>(room, line.units);
      wanted[line.sku] += covered;
      room -= covered;
    }
  }
  return wanted;
}

}  // namespace

std::vector<Lot> generate_stock(const Goods& goods, const StockShape& shape, std::span<const Order> orders,
                                std::span<const double> popularity, std::uint64_t seed) {
  Filling filling(goods, shape, popularity, seed);
  std::int64_t units = shape.units;
  const std::vector<std::int64_t> wanted =
      units_to_cover(orders, popularity.size(), std::int64_t{goods.capacity} * shape.shelves);
  for (const int sku : by_falling(std::span(wanted))) {
    const std::int64_t lot =
        std::max<std::int64_t>(goods.bundle, (wanted[sku] + shape.spread - 1) / shape.spread);
    for (std::int64_t left = wanted[sku]; left > 0;)
      left -= filling.put(sku, static_cast<int>(std::min<std::int64_t>({left, lot, goods.capacity})), true);
    units -= wanted[sku];
  }
  // An SKU whose shelves are full drops out. The draw is renewed once it hits many of those.
  std::vector<double> weights(popularity.begin(), popularity.end());
  while (units > 0 && !filling.is_full() && std::ranges::max(weights) > 0) {
    const SkuDraw draw(weights);
    for (std::size_t misses = 0; units > 0 && !filling.is_full() && misses <= weights.size();) {
      const int sku = draw(filling.random);
      const int put = filling.put(sku, goods.bundle, false);
      units -= put;
      misses += put == 0 ? 1 : 0;
      if (put == 0) weights[sku] = 0;
    }
  }
  return filling.lots(goods.faces);
}

}  // namespace kinofleet
