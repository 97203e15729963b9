// Cut-offs, and the putting forward of orders that would be late.

#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kTwoPickers =
    "R.R.R.R.R.R\n...........\n.SS.SS.SS..\n.SS.SS.SS..\n...........\n@@P@@@@P@@@\n";

TEST_CASE_METHOD(Sandbox, "an order with no due time of its own is due at the next cut-off") {
  write("o.csv",
        "order,sku,quantity,release,due\na,x,1,11:00,\nown,x,1,11:10,11:40\nb,x,1,12:00,\nc,x,1,17:30,\n");
  LoadedConfig config =
      load(kTwoPickers, {"duration=orders", R"(orders={"file": "o.csv", "due": ["17:00", "12:00"]})"});
  CHECK(config.warnings.empty());
  std::vector<Time> dues;
  for (const OrderRecord& order : tally_of(run_checked(config)).records) dues.push_back(order.due);
  CHECK(dues == std::vector<Time>{kHour, 40 * kMinute, 6 * kHour, 25 * kHour});

  CHECK_THROWS_WITH(load(kTwoPickers, {R"(orders.due=["12:00"])"}),
                    has_text(R"(orders.due: "12:00" is by the clock, so the config needs a "start")"));
  CHECK_THROWS_WITH(load(kTwoPickers, {"start=06:00", R"(orders.due=["noon"])"}),
                    has_text("orders.due: expected a time"));
}

TEST_CASE_METHOD(Sandbox, "a rush order overtakes those in the backlog and beyond it, and is on time") {
  const auto [backlog, slots] = GENERATE(table<int, int>({{4, 1}, {200, 1}, {50, 12}, {1000, 12}}));
  const int seed = GENERATE(0, 1);
  std::string orders = "order,sku,quantity,release,due\n";
  for (int order = 0; order < 300; ++order)
    orders += fmt::format("{},s{},2,0,{}\n", order, order % 3, order % 2 == 0 ? "28800" : "");
  write("o.csv", orders + "rush,rare,1,60,660\n");
  const OrderTally tally = tally_of(run_checked(
      load(kTwoPickers,
           {"duration=700", fmt::format("seed={}", seed),
            fmt::format(R"(orders={{"file": "o.csv", "backlog": {}, "slots": {}}})", backlog, slots)})));
  CHECK(tally.records.back().finished <= 660 * kSecond);
}

TEST_CASE_METHOD(Sandbox,
                 "an order that is due after a break is picked before it if there is no time after") {
  std::string orders = "order,sku,quantity,release,due\n";
  for (int order = 0; order < 400; ++order) orders += fmt::format("{},s{},2,0,\n", order, order % 3);
  write("o.csv", orders + "rush,rare,1,60,2400\n");
  const OrderTally tally = tally_of(
      run_checked(load(kTwoPickers, {"duration=2400", R"(orders={"file": "o.csv"})",
                                     R"(calendar=[{"from": 900, "until": 2395, "stations": "all"}])"})));
  CHECK(tally.records.back().finished <= 910 * kSecond);
}

TEST_CASE_METHOD(Sandbox, "due times that nothing is near change no pick") {
  const auto picks = [&](const char* due) {
    return tally_of(run_checked(load(kTwoPickers,
                                     {"duration=1500", "start=06:00", R"(orders={"skus": 60, "backlog": 30})",
                                      fmt::format("orders.due={}", due)})))
        .unit_ends;
  };
  const std::vector<Time> usual = picks("never");
  CHECK(usual.size() > 150);
  CHECK(picks("5000") == usual);
  CHECK(picks(R"(["08:00"])") == usual);
}

}  // namespace
}  // namespace kinofleet
