// Stock and peak days that are made for an order file, and the room that replenishment keeps.

#include <ranges>
#include <set>

#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

struct Made : Sandbox {
  [[nodiscard]] LoadedConfig monday(std::vector<std::string> settings) const {
    settings.push_back("orders.file=" + source_path("configs/examples/monday.csv").string());
    return load(read_text(source_path("scenarios/layouts/fulfilment.layout")), settings);
  }

  [[nodiscard]] std::vector<Order> orders_of(const std::vector<std::string>& settings) const {
    std::vector<Order> orders;
    for (const Demand demand = monday(settings).scenario.orders()->demand; const auto order = demand.next(0);)
      orders.push_back(*order);
    return orders;
  }
};

TEST_CASE_METHOD(Made, "a scaled day keeps its hours, its sizes and its SKUs, and has no twins") {
  const auto tally = [](const std::vector<Order>& orders, int times) {
    std::map<std::pair<Time, std::size_t>, int> sizes;
    std::map<int, int> units;
    for (const Order& order : orders) {
      sizes[{order.release, order.lines.size()}] += times;
      for (const Order::Line& line : order.lines) units[line.sku] += times * line.units;
    }
    return std::pair(sizes, units);
  };
  const std::vector<Order> day = orders_of({});
  const std::vector<Order> doubled = orders_of({"orders.scale=2"});
  CHECK(tally(doubled, 1) == tally(day, 2));
  std::set<std::pair<Time, int>> first_lines;
  std::set<std::string> names;
  for (const Order& order : doubled) {
    first_lines.emplace(order.release, order.lines[0].sku);
    names.insert(order.name);
  }
  CHECK(names.size() == doubled.size());
  CHECK(first_lines.size() > 9 * doubled.size() / 10);
  const double scale = GENERATE(0.5, 1.3);
  CHECK(std::ssize(orders_of({fmt::format("orders.scale={}", scale)})) ==
        Approx(scale * std::ssize(day)).margin(1));
}

TEST_CASE_METHOD(Made, "stock for a file covers its orders, and has each SKU on few shelves") {
  const auto [setting, most] = GENERATE(
      table<std::string, int>({{"seed=1", 4}, {"orders.spread=6", 6}, {"orders.slotting=turnover", 4}}));
  const LoadedConfig config = monday({setting, "orders.capacity=300"});
  const Goods& goods = *config.scenario.goods();
  std::map<int, int> shelves;
  for (const Lot& lot : goods.stock) ++shelves[lot.sku];
  CHECK(std::ranges::max(std::views::values(shelves)) == most);
  CHECK(config.scenario.orders()->source.value_or(OrderSource()).units_to_bring == 0);
}

TEST_CASE_METHOD(Made, "stock that is slotted by turnover, and storage by turnover, save driving") {
  const auto metres = [&](const std::string& setting) {
    const Json result = run_case("fulfilment", {"robots.count=8", "duration=3600", "orders.skew=0.9",
                                                "orders.spread=4", "tasks.storage=random", setting})
                            .result;
    return result["orders"]["metres_per_unit"].get<double>();
  };
  CHECK(metres(GENERATE("orders.slotting=turnover", "tasks.storage=turnover")) < 0.95 * metres("seed=0"));
}

TEST_CASE_METHOD(Made, "ordered units have the room on shelves before any others") {
  std::string many;
  for (int sku = 0; sku < 150; ++sku) many += fmt::format("o{},s{},1,0\n", sku / 10, sku);
  const auto [rows, replenishes] = GENERATE_COPY(table<std::string, bool>({
      {many, false},
      {"a,bolt,200,0\nb,nut,1,7200\n", true},
      {"a,x,150,0\nb,y,150,0\nc,z,150,0\nd,w,199,0\n", true},
  }));
  write("o.csv", "order,sku,quantity,release\n" + rows);
  const OrderTally tally = tally_of(run_checked(
      load("R..R.\n.....\n.S.S.\n.....\n.P.I.\n", {"orders.file=o.csv", "orders.pick=1", "orders.faces=2",
                                                   fmt::format("orders.replenish={}", replenishes)})));
  CHECK(tally.completions.size() == tally.records.size());
}

}  // namespace
}  // namespace kinofleet
