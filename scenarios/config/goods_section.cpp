// The keys under "orders" that say what is in stock and what is ordered.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/orders_csv.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/orders/generated.hpp"

namespace kinofleet {
namespace {

int read_count(const Options& orders, const char* name, std::optional<std::int64_t> fallback = std::nullopt) {
  return static_cast<int>(keys::integer(orders, name, fallback));
}

void read_stock_file(Goods& goods, SkuList& skus, const std::filesystem::path& file, const FloorPlan& floor,
                     const Options& orders, const Loading& loading) {
  const int limit = orders.has("capacity") ? read_count(orders, "orders.capacity") : kMostUnits;
  goods.stock = parse_stock_csv(loading.read(file, kMostGoodsFileBytes), file.string(), floor, limit, skus,
                                loading.warnings);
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
  if (room / goods.bundle > kMostBundles)
    orders.refuse("bundle", fmt::format("the shelves would hold over {} bundles, the limit", kMostBundles));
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

/// One may stand without a list.
bool has_cut_offs(const Options& orders) {
  const Json& due = orders.value("due");
  return due.is_array() || (due.is_string() && due.get<std::string>().find(':') != std::string::npos);
}

using DueRule = std::function<Time(Time release)>;

/// An order is due at the first cut-off after its release. The rule is empty if there are none.
DueRule read_cut_offs(const Options& orders, const std::optional<WallClock>& clock) {
  const Json list = orders.value("due").is_array() ? orders.value("due") : Json::array({orders.value("due")});
  std::vector<Stamp> cut_offs;
  for (const Json& item : list) {
    const Stamp& stamp = cut_offs.emplace_back(read_stamp(orders, "due", item));
    require_clock(orders, "due", item, stamp, clock);
  }
  orders.resolve_as("due", list);
  if (cut_offs.empty()) return nullptr;
  return [cut_offs, wall = clock.value_or(WallClock())](Time release) {
    Time due = kForever;
    for (const Stamp& stamp : cut_offs) {
      const Time of_day = stamp.time_of_day.value_or(kDay);
      const Time time =
          stamp.day_first ? *stamp.day_first + of_day - wall.start : wall.next(of_day % kDay, release + 1);
      if (time > release) due = std::min(due, time);
    }
    return due;
  };
}

DueRule read_due_rule(const Options& orders, const std::optional<WallClock>& clock) {
  if (has_cut_offs(orders)) return read_cut_offs(orders, clock);
  const auto seconds = keys::number_unless_word(orders, "orders.due");
  if (!seconds) return nullptr;
  return [allowed = from_seconds(*seconds)](Time release) { return release + allowed; };
}

/// For the orders that have no due time of their own.
void add_due_times(Demand& demand, const DueRule& rule) {
  demand.has_due_times = true;
  if (!demand.count) demand.first_due = rule(0);
  demand.next = [next = std::move(demand.next), rule](Time now) {
    std::optional<Order> order = next(now);
    if (order && order->due == kForever) order->due = rule(order->release);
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
  shape.per_hour = keys::number_unless_word(orders, "orders.rate").value_or(0);
  return generate_demand(shape, popularity, seed);
}

OrderFormat read_format(const Options& orders, const std::optional<WallClock>& start) {
  OrderFormat format{.skips_total = keys::flag(orders, "orders.skip_total"), .start = start};
  const Json& styles = keys::declaration("orders.dates")["enum"];
  format.dates = static_cast<DateStyle>(
      std::ranges::find(styles, Json(keys::choice(orders, "orders.dates"))) - styles.begin());
  const Options columns = orders.section("columns");
  for (std::size_t field = 0; const char* key : kOrderFields) {
    const Json& value = columns.value(key);
    const Json names = value.is_array() ? value : Json::array({value});
    const bool is_valid = !names.empty() && std::ranges::all_of(names, &Json::is_string) &&
                          (field != kQuantityField || names.size() == 1);
    if (columns.has(key) && !is_valid)
      columns.refuse(key, field == kQuantityField ? "expected the name of one column"
                                                  : "expected the name of a column, or a list of them");
    if (columns.has(key)) {
      format.columns[field] = names.get<std::vector<std::string>>();
      columns.resolve_as(key, value);
    }
    ++field;
  }
  columns.refuse_unknown_keys();
  return format;
}

/// A file by the clock may hold a year, of which the run takes its own part. With any other, the later orders
/// stay, as the shelves are filled for them too.
void choose_orders_of_run(OrderFile& file, OrderSource& source, const Options& orders,
                          const Scenario& scenario, const Loading& loading) {
  std::vector<Order>& listed = file.orders;
  const auto first = std::ranges::lower_bound(listed, Time{0}, {}, &Order::release);
  const auto last = std::ranges::upper_bound(listed, scenario.duration, {}, &Order::release);
  const auto name = [&](Time time) {
    return file.is_by_clock && file.clock ? file.clock->stamp(time) : name_of_time(file.clock, time);
  };
  if (first == last && file.is_by_clock) {
    orders.refuse(
        "file",
        fmt::format("its orders are released from {} to {}, and none in the run, which has the start {}",
                    name(listed.front().release), name(listed.back().release), name(0)));
  }
  source.before_start = first - listed.begin();
  if (source.before_start > 0)
    loading.warnings.push_back(
        fmt::format("{} of the {} orders are released before the start, and are left out",
                    source.before_start, listed.size()));
  if (last != listed.end()) {
    loading.warnings.push_back(
        fmt::format("{} of the {} orders are released after the run has ended, the first at {}, and are in "
                    "none of its figures{}",
                    listed.end() - last, listed.size(), name(last->release),
                    scenario.ends_with_orders ? "" : R"(; the duration "orders" takes them all)"));
  }
  if (!file.is_by_clock) return;
  source.after_end = listed.end() - last;
  listed.erase(last, listed.end());
  listed.erase(listed.begin(), listed.begin() + source.before_start);
  listed.shrink_to_fit();
}

std::vector<Order> read_order_file(OrderSetup& setup, const std::filesystem::path& path,
                                   const OrderFormat& format, SkuList& skus, const Options& orders,
                                   Scenario& scenario, const Loading& loading) {
  OrderFile file = parse_orders_csv(loading.read(path, kMostGoodsFileBytes), path.string(), format, skus,
                                    loading.warnings);
  scenario.clock = file.clock;
  OrderSource& source = setup.source.emplace(OrderSource{file.counts, {}, file.is_by_clock});
  for (std::size_t field = 0; field < kOrderFields.size(); ++field) {
    if (!file.columns[field].empty()) source.columns.emplace_back(kOrderFields[field], file.columns[field]);
  }
  choose_orders_of_run(file, source, orders, scenario, loading);
  return std::move(file.orders);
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

void read_goods(OrderSetup& setup, const FloorPlan& floor, const Options& orders, Scenario& scenario,
                const Loading& loading) {
  Goods& goods = setup.goods;
  goods.bundle = read_count(orders, "orders.bundle");
  goods.replenishes = keys::flag(orders, "orders.replenish", !floor.replenishment.empty());
  if (goods.replenishes && floor.replenishment.empty())
    orders.refuse("replenish", fmt::format("{} has no replenishment station (I)", floor.name));
  const auto stock_file = orders.path("stock");
  const auto orders_file = orders.path("file");
  const OrderFormat format = read_format(orders, scenario.clock);
  SkuList skus;
  if (stock_file) read_stock_file(goods, skus, *stock_file, floor, orders, loading);
  std::vector<Order> listed;
  if (orders_file) listed = read_order_file(setup, *orders_file, format, skus, orders, scenario, loading);
  goods.skus = std::move(skus.names);
  std::vector<double> popularity;
  if (!stock_file)
    popularity = make_stock(goods, listed, static_cast<int>(floor.shelves.size()), orders, setup.seed);
  if (setup.source) {
    const auto last = std::ranges::upper_bound(listed, scenario.duration, {}, &Order::release);
    setup.source->units_to_bring =
        warn_of_short_stock(goods, {listed.begin(), last}, floor.shelves.size(), loading);
  }
  setup.demand = orders_file ? listed_demand(std::move(listed))
                             : read_generated_demand(goods, std::move(popularity), orders, setup.seed);
  if (const DueRule rule = read_due_rule(orders, scenario.clock)) add_due_times(setup.demand, rule);
}

}  // namespace kinofleet
