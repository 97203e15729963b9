// The keys under "orders" that say what is in stock and what is ordered.

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/order_file.hpp"
#include "kinofleet/scenarios/config/pick_hours.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/orders/generated.hpp"
#include "kinofleet/sim/orders/generated_stock.hpp"

namespace kinofleet {
namespace {

constexpr int kUsualSpread = 4;

int read_count(const Options& orders, const char* name, std::optional<std::int64_t> fallback = std::nullopt) {
  return static_cast<int>(keys::integer(orders, name, fallback));
}

void read_stock_file(Goods& goods, SkuList& skus, const std::filesystem::path& file, const FloorPlan& floor,
                     const Options& orders, const Loading& loading) {
  const int limit = orders.has("capacity") ? read_count(orders, "orders.capacity") : kMostUnits;
  goods.stock = parse_stock_csv(decode_stock(loading.read_goods_file(file), file.string()), floor, limit,
                                goods.faces, skus, loading.warnings);
  std::vector<int> loads(floor.shelves.size());
  for (const Lot& lot : goods.stock) loads[lot.shelf] += lot.units;
  goods.capacity =
      read_count(orders, "orders.capacity",
                 std::max(static_cast<int>(keys::usual_number("orders.capacity")), std::ranges::max(loads)));
}

std::vector<std::int64_t> units_by_sku(std::span<const Order> orders, std::size_t skus) {
  std::vector<std::int64_t> units(skus);
  for (const Order& order : orders) {
    for (const Order::Line& line : order.lines) units[line.sku] += line.units;
  }
  return units;
}

/// By the time that a loaded robot needs to the nearest station that picks.
std::vector<int> shelves_from_nearest(const FloorPlan& floor, std::span<const Station> stations,
                                      const World& world) {
  std::vector<Time> times(floor.shelves.size(), kForever);
  for (const Station& station : stations) {
    if (station.share == 0 || station.replenishes) continue;
    const auto table = world.travel_times().to({station.cell, true});
    for (std::size_t shelf = 0; shelf < times.size(); ++shelf)
      times[shelf] = std::min(times[shelf], table->from_cell(floor.shelves[shelf]));
  }
  std::vector<int> shelves(times.size());
  std::iota(shelves.begin(), shelves.end(), 0);
  std::ranges::stable_sort(shelves, {}, [&](int shelf) { return times[shelf]; });
  return shelves;
}

/// With listed orders, their SKUs are the ones in stock, as popular as they are there. Returns the
/// popularity.
std::vector<double> make_stock(Goods& goods, std::span<const Order> listed, StockShape shape,
                               const Options& orders, std::uint64_t seed) {
  const int shelves = shape.shelves;
  goods.capacity = read_count(orders, "orders.capacity");
  const double room = static_cast<double>(goods.capacity) * shelves;
  if (room / goods.bundle > kMostBundles)
    orders.refuse("bundle", fmt::format("the shelves would hold over {} bundles, the limit", kMostBundles));
  // Generated stock for generated orders stays as the literature has it: in bundles on any shelves.
  const auto spread =
      listed.empty() ? orders.number_unless_word("spread", keys::range("orders.spread"), "any")
                     : orders.number_or_word("spread", kUsualSpread, keys::range("orders.spread"), "any");
  if (spread && *spread != std::floor(*spread)) orders.refuse("spread", "expected a whole number of shelves");
  shape.spread = static_cast<int>(spread.value_or(shape.spread));
  shape.units = std::max(1LL, std::llround(room * keys::number(orders, "orders.fill")));
  const std::vector<std::int64_t> ordered = units_by_sku(listed, goods.skus.size());
  std::vector<double> popularity(ordered.begin(), ordered.end());
  if (listed.empty()) {
    const int skus = read_count(orders, "orders.skus");
    popularity = skewed_popularity(skus, keys::number(orders, "orders.skew"));
    for (int sku = 0; sku < skus; ++sku) goods.skus.push_back(fmt::format("S{}", sku));
  }
  goods.stock = generate_stock(goods, shape, listed, popularity, seed);
  return popularity;
}

/// For the orders that have no due time of their own. Those from before the start are then released at it.
void set_times(Demand& demand, const PickHours::DueRule& rule) {
  demand.has_due_times = demand.has_due_times || rule;
  if (!demand.count && rule) demand.first_due = rule(0);
  demand.next = [next = std::move(demand.next), rule](Time now) {
    std::optional<Order> order = next(now);
    if (order && order->due == kForever && rule) order->due = rule(order->release);
    if (order) order->release = std::max<Time>(order->release, 0);
    return order;
  };
}

/// Only what is in stock at the start is ordered. Without a `popularity`, it goes by how much there is.
Demand read_generated_demand(const Goods& goods, std::vector<double> popularity, const Options& orders,
                             std::uint64_t seed) {
  if (goods.stock.empty())
    orders.refuse("stock", "orders are generated for the SKUs in stock, but all quantities are 0");
  std::vector<double> in_stock(goods.skus.size());
  for (const Lot& lot : goods.stock) in_stock[lot.sku] += lot.units;
  if (popularity.empty()) popularity = in_stock;
  for (std::size_t sku = 0; sku < in_stock.size(); ++sku) popularity[sku] *= in_stock[sku] > 0 ? 1 : 0;
  DemandShape shape;
  shape.lines = keys::number(orders, "orders.lines");
  shape.units = keys::number(orders, "orders.units");
  shape.units_per_pick = goods.units_per_pick;
  shape.per_hour = keys::number_unless_word(orders, "orders.rate").value_or(0);
  return generate_demand(shape, popularity, seed);
}

void read_faces(Goods& goods, const Options& orders) {
  goods.faces = read_count(orders, "orders.faces");
  if (goods.faces == 3) orders.refuse("faces", "a shelf has 1, 2 or 4");
  const Time turn = from_seconds(keys::number(orders, "orders.turn_shelf"));
  goods.turn_shelf = goods.faces > 1 ? turn : 0;
}

void apply_scale(std::vector<Order>& listed, const Options& orders, std::uint64_t seed) {
  const double scale = keys::number(orders, "orders.scale");
  if (scale == 1 || listed.empty()) return;
  double lines = 0;
  for (const Order& order : listed) lines += scale * static_cast<double>(order.lines.size());
  if (lines > kMostOrderRows)
    orders.refuse("scale", fmt::format("that is over the limit of {} lines", kMostOrderRows));
  listed = scaled(listed, scale, seed);
}

/// Returns the units that the orders need beyond the stock.
std::int64_t warn_of_short_stock(const Goods& goods, std::span<const Order> listed, std::size_t shelves,
                                 const Loading& loading) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<std::int64_t> in_stock(goods.skus.size());
  for (const Lot& lot : goods.stock) in_stock[lot.sku] += lot.units;
  const auto room = static_cast<std::int64_t>(shelves) * goods.capacity;
  std::vector<std::int64_t> left = in_stock;
  std::int64_t all_units = 0;
  std::vector<std::string> hopeless;
  for (const Order& order : listed) {
    std::int64_t units = 0;
    for (const auto [sku, wanted, unreserved, unpicked] : order.lines) {
      units += wanted;
      left[sku] -= wanted;
      if (!goods.replenishes && wanted > in_stock[sku])
        hopeless.push_back(fmt::format("the order {} wants {} of {}, and the stock has {}", quote(order.name),
                                       wanted, quote(goods.skus[sku]), in_stock[sku]));
    }
    if (goods.replenishes && units > room) {
      const Order::Line largest = std::ranges::max(order.lines, {}, &Order::Line::units);
      hopeless.push_back(fmt::format("the order {} wants {} units, {} of them {}, and all shelves hold {}",
                                     quote(order.name), units, largest.units, quote(goods.skus[largest.sku]),
                                     room));
      for (const Order::Line& line : order.lines) left[line.sku] += line.units;
    } else {
      all_units += units;
    }
  }
  std::int64_t missing = 0;
  for (const std::int64_t units : left) missing += std::max<std::int64_t>(0, -units);
  if (missing > 0)
    loading.warnings.push_back(
        fmt::format("the shelves start with {} of the {} units that are ordered, and {} the other {}",
                    all_units - missing, all_units,
                    goods.replenishes ? "replenishment must bring" : "no replenishment brings", missing));
  if (!hopeless.empty())
    loading.warnings.push_back(
        fmt::format("{} {}{} can never be served: {}{}", hopeless.size(),
                    goods.replenishes ? "order" : "line", hopeless.size() > 1 ? "s" : "",
                    fmt::join(std::span(hopeless).first(std::min(hopeless.size(), kMostNamed)), "; "),
                    hopeless.size() > kMostNamed ? "; ..." : ""));
  return missing;
}

}  // namespace

void read_goods(OrderSetup& setup, const FloorPlan& floor, std::span<const Station> stations,
                const Options& config, Scenario& scenario, const Loading& loading) {
  const Options orders = config.section("orders");
  Goods& goods = setup.goods;
  read_faces(goods, orders);
  goods.units_per_pick = read_count(orders, "orders.units_per_pick");
  goods.bundle = read_count(orders, "orders.bundle");
  goods.replenishes = keys::flag(orders, "orders.replenish", !floor.replenishment.empty());
  if (goods.replenishes && floor.replenishment.empty())
    orders.refuse("replenish", fmt::format("{} has no replenishment station (I)", floor.name));
  const auto stock_file = orders.path("stock");
  const auto orders_file = orders.path("file");
  const OrderFormat format = read_order_format(config, scenario.clock);
  SkuList skus;
  if (stock_file) read_stock_file(goods, skus, *stock_file, floor, orders, loading);
  OrderFile file;
  if (orders_file) {
    file = read_order_file(orders, format, skus, loading);
    scenario.clock = file.clock;
  }
  const PickHours hours(config, floor, stations, scenario.clock);
  if (orders_file) {
    choose_orders_of_run(file, hours.first_release(orders), orders, scenario, loading);
    setup.source = std::move(file.source);
  }
  std::vector<Order>& listed = file.orders;
  apply_scale(listed, orders, setup.seed);
  goods.skus = std::move(skus.names);
  std::vector<double> popularity;
  if (!stock_file) {
    StockShape shape{static_cast<int>(floor.shelves.size())};
    if (keys::choice(orders, "orders.slotting") == "turnover")
      shape.nearest_first = shelves_from_nearest(floor, stations, *scenario.world);
    popularity = make_stock(goods, listed, std::move(shape), orders, setup.seed);
  }
  if (setup.source) {
    const auto last = std::ranges::upper_bound(listed, scenario.duration, {}, &Order::release);
    goods.ordered = units_by_sku({listed.begin(), last}, goods.skus.size());
    setup.source->units_to_bring =
        warn_of_short_stock(goods, {listed.begin(), last}, floor.shelves.size(), loading);
  }
  setup.demand = orders_file ? listed_demand(std::move(listed), goods.units_per_pick)
                             : read_generated_demand(goods, std::move(popularity), orders, setup.seed);
  set_times(setup.demand, hours.due_rule(orders));
}

}  // namespace kinofleet
