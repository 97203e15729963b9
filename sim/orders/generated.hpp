#pragma once

#include "kinofleet/sim/orders/goods.hpp"

// Stock and orders made from a few numbers. They depend on those and the seed alone.

namespace kinofleet {

/// By SKU, its share of the demand, falling with its number. `skew` is that of the most popular fifth
/// together, from 0.2 to below 1. See Bender, "Mathematical modeling of the 20/80 rule: theory and practice".
std::vector<double> skewed_popularity(int skus, double skew);

/// Puts bundles on random shelves with room: first `least` units of each SKU, if that list is not empty, and
/// then SKUs drawn by popularity until there are `units` in all.
std::vector<Lot> generate_stock(const Goods& goods, int shelves, std::span<const double> popularity,
                                std::span<const std::int64_t> least, std::int64_t units, std::uint64_t seed);

struct DemandShape {
  double lines = 1;     ///< The mean for an order,
  double units = 1;     ///< and for a line. Both are 1 plus a Poisson number.
  double per_hour = 0;  ///< Of a Poisson process; 0 for a standing backlog.
};

/// `popularity` need not add up to 1, but must not be 0 for all SKUs.
Demand generate_demand(const DemandShape& shape, std::span<const double> popularity, std::uint64_t seed);

/// The orders must be sorted by release.
Demand listed_demand(std::vector<Order> orders);

}  // namespace kinofleet
