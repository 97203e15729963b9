// The files of orders and stock, their config keys, and what a trace says of them.

#include <sstream>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/orders_csv.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/tools/views/timeline/timeline.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

std::string trace_with_orders() { return read_text(source_path("tests/fuzz/seeds/trace/orders")); }

TEST_CASE("orders are read as a spreadsheet saves them, with their rows anywhere") {
  SkuList skus;
  std::vector<std::string> notes;
  const std::vector<Order> orders =
      parse_orders_csv(
          decode_orders(
              "Export\r\nOrder;SKU;Quantity;Release;Due;Customer\r\n007;\"a;1\";2;7,5;60;X\r\n;;;;;\r\n"
              "8;b;1,0;;;Y\r\n007;b;1;;;X\r\n007;\"a;1\";3;7,5;;X\r\n",
              "o.csv", {}),
          {}, skus, notes)
          .orders;
  REQUIRE(orders.size() == 2);
  CHECK(skus.names == std::vector<std::string>{"a;1", "b"});
  CHECK(orders[0].name == "8");
  CHECK(orders[0].due == kForever);
  CHECK(orders[1].name == "007");
  CHECK(orders[1].release == from_seconds(7.5));
  CHECK(orders[1].due == 60 * kSecond);
  REQUIRE(orders[1].lines.size() == 2);
  CHECK(orders[1].lines[0].units == 5);
  CHECK(orders[1].lines[0].unpicked == 5);
  CHECK(notes.empty());
}

TEST_CASE("bad stock and orders are refused with file, line and cause") {
  const auto [stock, orders, message] = GENERATE(table<std::string, std::string, std::string>({
      {"2,0,a,1\n1,0,a,1", "o,a,1,,", "stock.csv:3: "},
      {"0,2,a,1", "o,a,1,,", "has no shelf at [0, 2]; it would fit with x and y swapped"},
      {"2,0,a,-1", "o,a,1,,", "stock.csv:2: quantity"},
      {"2,0,a,1.5", "o,a,1,,", "whole number"},
      {"2,0,,1", "o,a,1,,", "stock.csv:2: the sku is missing"},
      {"2,0,a,6\n2,0,b,5", "o,a,1,,",
       "stock.csv:3: the shelf at [2, 0] would hold 11 units, over the capacity of 10"},
      {"", "o,a,1,,", "there is no stock"},
      {"2,0,a,1", "o,a,1,,\no,A,1,,", R"(orders.csv:3: the SKU "A" is not in)"},
      {"2,0,a,1", "o,a,0.5,,", "orders.csv:2: quantity"},
      {"2,0,a,1", ",a,1,,", "orders.csv:2: the order's name is missing"},
      {"2,0,a,1", "o,a,1,5,4", "orders.csv:2: this order is due before its release"},
      {"2,0,a,1", "o,a,1,2026-13-05,", "orders.csv:2: release"},
      {"2,0,a,1", "", "there are no orders"},
  }));
  const Sandbox sandbox;
  sandbox.write("stock.csv", "x,y,sku,quantity\n" + stock);
  sandbox.write("orders.csv", "order,sku,quantity,release,due\n" + orders);
  CHECK_THROWS_WITH(
      sandbox.load("R.S.P\n", {R"(orders={"stock": "stock.csv", "file": "orders.csv", "capacity": 10})"}),
      has_text(message));
}

TEST_CASE("settings for orders that cannot work are refused") {
  const auto [layout, setting, message] = GENERATE(table<std::string, std::string, std::string>({
      {"R.S.P", "orders.hold=11", "orders.hold: 11 s is longer than the pick of 10 s"},
      {"R.S.P", "orders.replenish=true", "has no replenishment station (I)"},
      {"R.S.I", "orders.slots=3", "orders need a pick station (P)"},
      {"R...P", "orders.slots=3", "has no shel"},
      {"R.S.P", R"(orders={"order_rule": "joint", "shelf_rule": "nearest"})", "use another order rule"},
  }));
  CHECK_THROWS_WITH(Sandbox().load(layout, {setting}), has_text(message));
}

TEST_CASE("the checker follows each unit from its shelf to its order") {
  const auto [from, to, fault] = GENERATE(table<std::string, std::string, std::string>({
      {"", "", "valid"},
      {R"([0,"a",2])", R"([0,"a",1])", "the unit is not on the shelf"},
      {R"("o1","sku":"a")", R"("o1","sku":"b")", "the order does not need this unit"},
      {R"({"a":2})", R"({"a":1})", "the order does not need this unit"},
      {R"("order","time":0)", R"("order","time":4)", "the order is not open at this station"},
      {R"("station":[1,0])", R"("station":[2,0])", "there is no pick station there"},
      {R"("release":0)", R"("release":1)", "the order is not released yet"},
      {R"("time":7)", R"("time":6)", "the picker is still busy"},
      {R"("time":7)", R"("time":7.5)", "does not stand at a station"},
      {R"("units":4)", R"("units":5)", "over its capacity"},
      {R"("time":12)", R"("time":5)", "this is a pick station"},
      {R"({"do":"store")",
       R"({"do":"order","time":7.5,"order":"o2","station":[1,0],"lines":{"b":1}})"
       "\n"
       R"({"do":"store")",
       "the order finds no free slot"},
  }));
  std::string trace = trace_with_orders();
  std::istringstream in(trace.replace(trace.find(from), from.size(), to));
  CHECK_THAT(check_trace(in, "t").fault.value_or("valid"), has_text(fault));
}

TEST_CASE("a replay knows the figures for orders at any moment") {
  std::istringstream in(trace_with_orders());
  const Timeline timeline(in, "t");
  REQUIRE(timeline.orders());
  const OrderHistory orders = timeline.orders().value_or(OrderHistory());
  CHECK(orders.until(8).units == 1);
  CHECK(orders.until(8).orders == 0);
  const OrderHistory::Figures end = orders.until(20);
  CHECK(end.units == 2);
  CHECK(end.lines == 1);
  CHECK(end.pile_on == 2);
  CHECK(end.metres == 2);
  CHECK(end.median_order_time == 11);
  CHECK(end.late_share == 1);
  CHECK(orders.picker_seconds({1, 0}, 20) == Approx(8));
}

}  // namespace
}  // namespace kinofleet
