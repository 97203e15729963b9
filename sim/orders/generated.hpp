#pragma once

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/orders/goods.hpp"

// Orders made from a few numbers. They depend on those and the seed alone.

namespace kinofleet {

/// By SKU, its share of the demand, falling with its number. `skew` is that of the most popular fifth
/// together, from 0.2 to below 1. See Bender, "Mathematical modeling of the 20/80 rule: theory and practice".
std::vector<double> skewed_popularity(int skus, double skew);

/// Draws SKUs by their weights.
class SkuDraw {
 public:
  explicit SkuDraw(std::span<const double> weights);
  int operator()(Random& random) const;

 private:
  std::vector<double> sums_;
};

struct DemandShape {
  double lines = 1;  ///< The mean for an order,
  double units = 1;  ///< and for a line. Both are 1 plus a Poisson number.
  int units_per_pick = 1;
  double per_hour = 0;  ///< Of a Poisson process; 0 for a standing backlog.
};

/// `popularity` need not add up to 1, but must not be 0 for all SKUs.
Demand generate_demand(const DemandShape& shape, std::span<const double> popularity, std::uint64_t seed);

/// The orders must be sorted by release.
Demand listed_demand(std::vector<Order> orders, int units_per_pick = 1);

/// So many times these orders, which are sorted by release. A further order has the times and the size of one
/// of them. Its SKUs are swapped with those of other lines of the same quantity, as twins would share all
/// their shelves.
std::vector<Order> scaled(const std::vector<Order>& orders, double scale, std::uint64_t seed);

}  // namespace kinofleet
