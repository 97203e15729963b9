#include "kinofleet/sim/orders/generated.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/model/wall_clock.hpp"

namespace kinofleet {
namespace {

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

/// That share of the orders, taken at even steps through each hour's from small to large.
std::vector<Order> share_of(const std::vector<Order>& orders, double share, Random& random) {
  std::vector<Order> sorted = orders;
  std::ranges::stable_sort(
      sorted, {}, [](const Order& order) { return std::pair(order.release / kHour, order.lines.size()); });
  std::vector<Order> taken;
  for (double sum = random.between(0, 1); Order & order : sorted) {
    sum += share;
    if (sum < 1) continue;
    sum -= 1;
    taken.push_back(std::move(order));
  }
  return taken;
}

void swap_skus(std::vector<Order>& orders, Random& random) {
  std::map<int, std::vector<std::pair<std::size_t, Order::Line*>>> by_quantity;
  std::set<std::pair<std::size_t, int>> held;  // No order may have an SKU twice.
  for (std::size_t order = 0; order < orders.size(); ++order) {
    for (Order::Line& line : orders[order].lines) {
      by_quantity[line.units].emplace_back(order, &line);
      held.emplace(order, line.sku);
    }
  }
  for (const auto& [quantity, lines] : by_quantity) {
    for (const auto& [order, line] : lines) {
      const auto& [other, other_line] = lines[random.below(lines.size())];
      if (held.contains({order, other_line->sku}) || held.contains({other, line->sku})) continue;
      held.erase({order, line->sku});
      held.erase({other, other_line->sku});
      std::swap(line->sku, other_line->sku);
      held.insert({{order, line->sku}, {other, other_line->sku}});
    }
  }
}

}  // namespace

SkuDraw::SkuDraw(std::span<const double> weights) : sums_(weights.size()) {
  std::partial_sum(weights.begin(), weights.end(), sums_.begin());
}

int SkuDraw::operator()(Random& random) const {
  const auto drawn = std::ranges::upper_bound(sums_, random.between(0, sums_.back()));
  return static_cast<int>(std::min(drawn - sums_.begin(), std::ssize(sums_) - 1));
}

std::vector<double> skewed_popularity(int skus, double skew) {
  const double bend = (1 - skew) / skew / 4;
  const auto share_of_first = [&](double count) { return count / (count + bend * (skus - count)); };
  std::vector<double> popularity(skus);
  for (int sku = 0; sku < skus; ++sku) popularity[sku] = share_of_first(sku + 1) - share_of_first(sku);
  return popularity;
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
  Demand demand{std::move(next), shape.per_hour == 0, shape.lines, shape.lines * shape.units};
  // The last pick of a line is half full, on the mean.
  const double picks = (shape.units + (shape.units_per_pick - 1) / 2.0) / shape.units_per_pick;
  demand.picks = shape.lines * std::max(1.0, picks);
  return demand;
}

Demand listed_demand(std::vector<Order> orders, int units_per_pick) {
  const std::int64_t count = std::ssize(orders);
  const bool has_due_times =
      std::ranges::any_of(orders, [](const Order& order) { return order.due < kForever; });
  double lines = 0;
  double units = 0;
  std::int64_t picks = 0;
  for (const Order& order : orders) {
    lines += static_cast<double>(order.lines.size());
    for (const Order::Line& line : order.lines) {
      units += line.units;
      picks += (line.units + units_per_pick - 1) / units_per_pick;
    }
  }
  auto next = [list = std::make_shared<const std::vector<Order>>(std::move(orders)),
               index = std::size_t{0}](Time) mutable {
    return index < list->size() ? std::optional((*list)[index++]) : std::nullopt;
  };
  return {std::move(next),
          false,
          lines / static_cast<double>(count),
          units / static_cast<double>(count),
          has_due_times,
          count,
          static_cast<double>(picks) / static_cast<double>(count)};
}

std::vector<Order> scaled(const std::vector<Order>& orders, double scale, std::uint64_t seed) {
  Random random(seed, Stream::orders);
  std::string mark = "~";
  while (std::ranges::any_of(orders,
                             [&](const Order& order) { return order.name.find(mark) != std::string::npos; }))
    mark += '~';
  std::vector<Order> all;
  for (int copy = 0; copy < scale; ++copy) {
    std::vector<Order> further = share_of(orders, std::min(1.0, scale - copy), random);
    if (copy > 0) swap_skus(further, random);
    for (Order& order : further) {
      if (copy > 0) order.name += mark + std::to_string(copy + 1);
      all.push_back(std::move(order));
    }
  }
  if (all.empty()) all.push_back(orders[random.below(orders.size())]);
  std::ranges::stable_sort(all, {},
                           [](const Order& order) { return std::pair(order.release, order.number); });
  return all;
}

}  // namespace kinofleet
