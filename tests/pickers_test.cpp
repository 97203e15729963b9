// Pickers' times: for a unit, a line and an order, drawn or not, and at each station's pace.

#include <sstream>

#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kOnePicker = "R.R.R...\n..SSSS..\n........\nR..P....\n";

/// By order, SKU and its place among their picks: how long the shelf stood and the picker was busy.
std::map<std::tuple<std::string, std::string, int>, std::pair<double, double>> pick_times(
    const std::string& trace) {
  std::istringstream in(trace);
  TraceReader reader(in, "t");
  while (reader.next()) continue;
  std::map<std::pair<std::string, std::string>, int> counts;
  std::map<std::tuple<std::string, std::string, int>, std::pair<double, double>> times;
  for (const TraceGoods& pick : reader.take_goods()) {
    if (pick.kind != TraceGoods::Kind::pick) continue;
    const std::string& sku = pick.units[0].first;
    times[{pick.order, sku, counts[{pick.order, sku}]++}] = {std::round(1e5 * (pick.taken - pick.time)) / 1e5,
                                                             pick.end - pick.time};
  }
  return times;
}

TEST_CASE_METHOD(Sandbox, "a picker's time is the sum of that for units, lines and orders") {
  const double pace = GENERATE(1.0, 0.8);
  // The 7 nuts of the order b lie on two shelves, so that line is begun twice.
  write("stock.csv", "x,y,sku,quantity\n2,1,bolt,50\n3,1,nut,4\n4,1,nut,3\n5,1,pin,9\n");
  write("o.csv", "order,sku,quantity\na,bolt,5\na,pin,2\nb,nut,7\nb,bolt,1\nc,pin,1\n");
  LoadedConfig config = load(
      kOnePicker,
      {"duration=orders", fmt::format(R"(stations=[{{"at": [3, 3], "pace": {}}}])", pace),
       R"(orders={"file": "o.csv", "stock": "stock.csv", "pick": 2, "hold": 1, "per_line": 6, "per_order": 15})"});
  const Finished run = run_checked(config);
  CHECK(to_seconds(run.metrics.orders.value_or(OrderTally()).pickers.at(0).busy) ==
        Approx((16 * 2 + 6 * 6 + 3 * 15) / pace));
  CHECK(pick_times(run.trace).at({"c", "pin", 0}).first == Approx(7 / pace));
  CHECK(pick_times(run.trace).at({"c", "pin", 0}).second == Approx(23 / pace));
  CHECK_THAT(run.trace, has_text(R"("version":2)"));
}

TEST_CASE_METHOD(Sandbox, "drawn picks have their mean, bound the hold, and are the same under any rule") {
  std::string orders = "order,sku,quantity\n";
  for (int order = 0; order < 60; ++order) orders += fmt::format("{},s{},5\n", order, order % 7);
  write("o.csv", orders);
  const auto times_under = [&](const char* rule) {
    return pick_times(
        run_checked(
            load(kOnePicker, {"duration=orders", R"(orders={"file": "o.csv", "pick": {"uniform": [1, 7]}})",
                              fmt::format("orders.order_rule={}", rule)}))
            .trace);
  };
  const auto joint = times_under("joint");
  const auto oldest = times_under("oldest");
  REQUIRE(joint.size() == 300);
  double sum = 0;
  for (const auto& [unit, times] : joint) {
    CHECK(times.first == Approx(std::min(3.0, times.second)).margin(1e-4));
    CHECK(times.second == Approx(oldest.at(unit).second).margin(1e-5));
    sum += times.second;
  }
  CHECK(sum / 300 == Approx(4).margin(0.3));
}

TEST_CASE_METHOD(Sandbox, "a station's pace divides its serves too") {
  const Finished run =
      run_checked(load(kOnePicker, {"duration=100", R"(stations=[{"at": [3, 3], "pace": 0.5}])"}));
  const std::vector<TraceAction> actions = run.actions();
  const auto serve = std::ranges::find(actions, ActionKind::serve, &TraceAction::kind);
  REQUIRE(serve != actions.end());
  CHECK(serve->end - serve->start == Approx(10));
}

}  // namespace
}  // namespace kinofleet
