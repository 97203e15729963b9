#pragma once

#include <climits>
#include <span>

#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

struct StockShape {
  int shelves = 0;
  std::int64_t units =
      0;  ///< In all. There are more if the orders want more, and fewer if `spread` leaves no room.
  int spread =
      INT_MAX;  ///< The most shelves with one SKU. Only ordered units that have no room there go beyond it.

  /// If the most wanted SKUs are to lie together: all shelves, from the nearest to a station on.
  std::vector<int> nearest_first = {};
};

/// First what the `orders` want, as far as there is room, and then bundles of SKUs that are drawn by their
/// popularity. It depends on the arguments alone.
std::vector<Lot> generate_stock(const Goods& goods, const StockShape& shape, std::span<const Order> orders,
                                std::span<const double> popularity, std::uint64_t seed);

}  // namespace kinofleet
