#include "kinofleet/sim/orders/generated.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

/// Draws SKUs by their weights.
class SkuDraw {
 public:
  explicit SkuDraw(std::span<const double> weights) : sums_(weights.size()) {
    std::partial_sum(weights.begin(), weights.end(), sums_.begin());
  }

  int operator()(Random& random) const {
    const auto drawn = std::ranges::upper_bound(sums_, random.between(0, sums_.back()));
    return static_cast<int>(std::min(drawn - sums_.begin(), std::ssize(sums_) - 1));
  }

 private:
  std::vector<double> sums_;
};

double exponential(Random& random) { return -std::log1p(-random.between(0, 1)); }

int one_plus_poisson(Random& random, double mean) {
  int count = 1;
  for (double left = mean - 1 - exponential(random); left > 0; left -= exponential(random)) ++count;
  return count;
}

/// An SKU that comes up twice is drawn again, but not without end, as there may be too few.
std::vector<Order::Line> draw_lines(Random& random, const DemandShape& shape, const SkuDraw& draw) {
  constexpr int kTriesForALine = 8;
  const int count = one_plus_poisson(random, shape.lines);
  std::vector<Order::Line> lines;
  for (int tries = 0; std::ssize(lines) < count && tries < kTriesForALine * count; ++tries) {
    if (const int sku = draw(random); std::ranges::count(lines, sku, &Order::Line::sku) == 0)
      lines.push_back({sku, one_plus_poisson(random, shape.units)});
  }
  return lines;
}

}  // namespace

std::vector<double> skewed_popularity(int skus, double skew) {
  const double bend = (1 - skew) / skew / 4;
  const auto share_of_first = [&](double count) { return count / (count + bend * (skus - count)); };
  std::vector<double> popularity(skus);
  for (int sku = 0; sku < skus; ++sku) popularity[sku] = share_of_first(sku + 1) - share_of_first(sku);
  return popularity;
}

std::vector<Lot> generate_stock(const Goods& goods, int shelves, std::span<const double> popularity,
                                std::span<const std::int64_t> least, std::int64_t units, std::uint64_t seed) {
  Random random(seed, Stream::stock);
  std::vector<std::pair<int, int>> rooms(shelves);  // The shelves with room, and how much.
  for (int shelf = 0; shelf < shelves; ++shelf) rooms[shelf] = {shelf, goods.capacity};
  std::map<std::pair<int, int>, int> placed;  // By shelf and SKU.
  const auto place_bundle = [&](int sku) {
    auto& room = rooms[random.below(rooms.size())];
    const int bundle = std::min(room.second, goods.bundle);
    placed[{room.first, sku}] += bundle;
    units -= bundle;
    room.second -= bundle;
    if (room.second > 0) return bundle;
    room = rooms.back();
    rooms.pop_back();
    return bundle;
  };
  for (int sku = 0; sku < std::ssize(least); ++sku) {
    for (std::int64_t left = least[sku]; left > 0 && !rooms.empty();) left -= place_bundle(sku);
  }
  for (const SkuDraw draw(popularity); units > 0 && !rooms.empty();) place_bundle(draw(random));
  std::vector<Lot> stock;
  stock.reserve(placed.size());
  for (const auto& [key, count] : placed) stock.push_back({key.first, key.second, count});
  return stock;
}

Demand generate_demand(const DemandShape& shape, std::span<const double> popularity, std::uint64_t seed) {
  auto next = [shape, draw = SkuDraw(popularity), seed, number = std::uint64_t{0},
               seconds = 0.0](Time now) mutable {
    Random random(seed, Stream::orders, number);
    const double gap = exponential(random);
    Order order{0, std::to_string(number++), draw_lines(random, shape, draw), now};
    if (shape.per_hour > 0) order.release = from_seconds(seconds += gap * 3600 / shape.per_hour);
    return std::optional(order);
  };
  return {std::move(next), shape.per_hour == 0, shape.lines, shape.lines * shape.units};
}

Demand listed_demand(std::vector<Order> orders) {
  const std::int64_t count = std::ssize(orders);
  const bool has_due_times =
      std::ranges::any_of(orders, [](const Order& order) { return order.due < kForever; });
  double lines = 0;
  double units = 0;
  for (const Order& order : orders) {
    lines += static_cast<double>(order.lines.size());
    for (const Order::Line& line : order.lines) units += line.units;
  }
  auto next = [list = std::make_shared<const std::vector<Order>>(std::move(orders)),
               index = std::size_t{0}](Time) mutable {
    return index < list->size() ? std::optional((*list)[index++]) : std::nullopt;
  };
  return {std::move(next), false, lines / static_cast<double>(count), units / static_cast<double>(count),
          has_due_times,   count};
}

}  // namespace kinofleet
