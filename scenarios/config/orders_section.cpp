#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/goods_csv.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/orders/generated.hpp"

namespace kinofleet {
namespace {

constexpr const char* kJoint = "joint";

int read_count(const Options& orders, const char* name, std::optional<std::int64_t> fallback = std::nullopt) {
  return static_cast<int>(keys::integer(orders, name, fallback));
}

void read_stock_file(Goods& goods, SkuList& skus, const std::filesystem::path& file, const FloorPlan& floor,
                     const Options& orders, const Loading& loading) {
  const int limit = orders.has("capacity") ? read_count(orders, "orders.capacity") : kMostUnits;
  goods.stock = parse_stock_csv(loading.read(file), file.string(), floor, limit, skus, loading.warnings);
  std::vector<int> loads(floor.shelves.size());
  for (const Lot& lot : goods.stock) loads[lot.shelf] += lot.units;
  goods.capacity =
      read_count(orders, "orders.capacity",
                 std::max(static_cast<int>(keys::usual_number("orders.capacity")), std::ranges::max(loads)));
}

/// With listed orders, their SKUs are the ones in stock, as popular as they are there. Returns the
/// popularity.
std::vector<double> make_stock(Goods& goods, std::span<const Order> listed, int shelves,
                               const Options& orders, std::uint64_t seed) {
  goods.capacity = read_count(orders, "orders.capacity");
  const double room = static_cast<double>(goods.capacity) * shelves;
  if (room / goods.bundle > kMostGoodsRows)
    orders.refuse("bundle", fmt::format("the shelves would hold over {} bundles, the limit", kMostGoodsRows));
  const auto units = std::max(1LL, std::llround(room * keys::number(orders, "orders.fill")));
  std::vector<std::int64_t> ordered(goods.skus.size());
  for (const Order& order : listed) {
    for (const Order::Line& line : order.lines) ordered[line.sku] += line.units;
  }
  std::vector<double> popularity(ordered.begin(), ordered.end());
  if (listed.empty()) {
    const int skus = read_count(orders, "orders.skus");
    popularity = skewed_popularity(skus, keys::number(orders, "orders.skew"));
    for (int sku = 0; sku < skus; ++sku) goods.skus.push_back(fmt::format("S{}", sku));
  }
  goods.stock = generate_stock(goods, shelves, popularity, ordered, units, seed);
  return popularity;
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
  shape.per_hour = keys::number_unless_word(orders, "orders.rate").value_or(0);
  if (const auto due = keys::number_unless_word(orders, "orders.due")) shape.due = from_seconds(*due);
  return generate_demand(shape, popularity, seed);
}

void read_goods(Fulfilment::Setup& setup, const FloorPlan& floor, const Options& orders,
                const Loading& loading) {
  Goods& goods = setup.goods;
  goods.bundle = read_count(orders, "orders.bundle");
  const auto stock_file = orders.path("stock");
  const auto orders_file = orders.path("file");
  SkuList skus;
  if (stock_file) read_stock_file(goods, skus, *stock_file, floor, orders, loading);
  std::vector<Order> listed;
  if (orders_file)
    listed = parse_orders_csv(loading.read(*orders_file), orders_file->string(), skus, loading.warnings);
  goods.skus = std::move(skus.names);
  std::vector<double> popularity;
  if (!stock_file)
    popularity = make_stock(goods, listed, static_cast<int>(floor.shelves.size()), orders, setup.seed);
  const auto is_too_late = [&](const Order& order) { return order.release > setup.duration; };
  if (const auto late = std::ranges::count_if(listed, is_too_late); late > 0)
    loading.warnings.push_back(fmt::format(
        "{} of the {} orders are released after the run has ended, and are in none of its figures", late,
        listed.size()));
  setup.demand = orders_file ? listed_demand(std::move(listed))
                             : read_generated_demand(goods, std::move(popularity), orders, setup.seed);
}

void read_station_work(Goods& goods, const FloorPlan& floor, const Options& orders) {
  goods.backlog = read_count(orders, "orders.backlog");
  goods.slots = read_count(orders, "orders.slots");
  const double pick = keys::number(orders, "orders.pick");
  const double hold = keys::number(orders, "orders.hold", std::min(pick, keys::usual_number("orders.hold")));
  if (hold > pick)
    orders.refuse("hold",
                  fmt::format("{} s is longer than the pick of {} s, of which it is a part", hold, pick));
  goods.pick = from_seconds(pick);
  // In a trace, an order's last pick must be earlier than the order that takes its slot.
  goods.hold = std::max<Time>(1, from_seconds(hold));

  goods.replenishes = keys::flag(orders, "orders.replenish", !floor.replenishment.empty());
  if (goods.replenishes && floor.replenishment.empty())
    orders.refuse("replenish", fmt::format("{} has no replenishment station (I)", floor.name));
  goods.store = from_seconds(keys::number(orders, "orders.store"));
  const double room = static_cast<double>(goods.capacity) * static_cast<double>(floor.shelves.size());
  if (const auto share = keys::number_unless_word(orders, "orders.restock_to")) {
    goods.restock_to = std::llround(*share * room);
  } else {
    for (const Lot& lot : goods.stock) goods.restock_to += lot.units;
  }
}

/// Our two rules go together, so naming another for one makes RAWSim-O's the default for the other.
void read_rules(Fulfilment::Setup& setup, const Options& orders, const Registry& registry) {
  const auto is_joint = [&](const char* key) { return !orders.has(key) || orders.value(key) == kJoint; };
  const std::string order_rule =
      keys::choice_among(orders, "orders.order_rule", names_in(registry.order_rules),
                         is_joint("shelf_rule") ? nullptr : "matching");
  const std::string shelf_rule =
      keys::choice_among(orders, "orders.shelf_rule", names_in(registry.shelf_rules),
                         order_rule == kJoint ? nullptr : "pile-on");
  if (order_rule == kJoint && shelf_rule != kJoint) {
    orders.refuse("order_rule",
                  fmt::format("joint waits for the shelf rule joint to call shelves; with {}, use "
                              "another order rule, such as matching",
                              shelf_rule));
  }
  setup.order_rule = registry.order_rules.at(order_rule)(orders);
  setup.shelf_rule = registry.shelf_rules.at(shelf_rule)(orders);
}

}  // namespace

std::shared_ptr<Fulfilment> read_orders(Fulfilment::Setup setup, const FloorPlan& floor,
                                        const Options& orders, const Loading& loading) {
  read_goods(setup, floor, orders, loading);
  read_station_work(setup.goods, floor, orders);
  read_rules(setup, orders, loading.registry);
  return std::make_shared<Fulfilment>(std::move(setup));
}

}  // namespace kinofleet
