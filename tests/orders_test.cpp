// Orders and stock in runs. Every trace here also passes the check of each pick against stock and orders.

#include <set>
#include <sstream>

#include <fmt/core.h>

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/orders/generated.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kOneShelf = "R.S.P\n";
constexpr const char* kSmallCentre = "RRR.....\n.SS_SSS.\n.SSS_SS.\n........\n........\nP..P...I\n";

/// The trace's records of one kind.
std::vector<Json> records_of(const Finished& run, const std::string& kind) {
  std::vector<Json> records;
  std::istringstream lines(run.trace);
  for (std::string line; std::getline(lines, line);) {
    if (line.find(fmt::format(R"("do":"{}")", kind)) != std::string::npos)
      records.push_back(Json::parse(line));
  }
  return records;
}

class Centre : public Sandbox {
 public:
  [[nodiscard]] Finished run(const std::string& layout, const std::string& stock, const std::string& orders,
                             std::vector<std::string> settings = {}) const {
    write("stock.csv", "x,y,sku,quantity\n" + stock);
    write("orders.csv", "order,sku,quantity,release,due\n" + orders);
    settings.insert(settings.begin(), {"orders.stock=stock.csv", "orders.file=orders.csv", "duration=400"});
    return run_checked(load(layout, settings));
  }
};

TEST_CASE_METHOD(Centre, "a shelf stands for its picks but for the packing of the last") {
  const Finished run = this->run(kOneShelf, "2,0,a,5\n", "o,a,3,,\n");
  const auto serves = records_of(run, "serve");
  const auto picks = records_of(run, "pick");
  REQUIRE(serves.size() == 1);
  REQUIRE(picks.size() == 3);
  const double arrival = serves[0]["start"];
  CHECK(serves[0]["end"].get<double>() == Approx(arrival + 23));
  CHECK(picks[2]["time"].get<double>() == Approx(arrival + 20));
  CHECK(tally_of(run).order_times == std::vector{from_seconds(arrival + 30)});
  CHECK(tally_of(run).pickers[0].busy == 30 * kSecond);
  CHECK(tally_of(run).stock_at_end == 2);

  const auto units_by = [&](double end) {
    return tally_of(this->run(kOneShelf, "2,0,a,5\n", "o,a,3,,\n", {fmt::format("duration={}", end)}))
        .units();
  };
  CHECK(units_by(arrival + 29.99) == 2);
  CHECK(units_by(arrival + 30.01) == 3);
}

TEST_CASE_METHOD(Centre, "an order that is released while a shelf stands is picked from it") {
  const std::string rule = GENERATE("joint", "matching", "oldest");
  const std::string planner = GENERATE("mass", "pp-adg");
  CAPTURE(rule, planner);
  const OrderTally tally = tally_of(run(kOneShelf, "2,0,a,9\n", "first,a,3,0,\nlater,a,4,27,\n",
                                        {"orders.order_rule=" + rule, "planner.name=" + planner}));
  CHECK(tally.units() == 7);
  CHECK(tally.arrivals == 1);
}

TEST_CASE_METHOD(Centre, "no order opens before its release, and late ones count, finished or not") {
  const Finished run =
      this->run(kOneShelf, "2,0,a,9\n2,0,b,0\n",
                "late,a,1,0,5\nin time,a,1,101,300\nnever,b,1,0,50\nno due,a,1,0,\nafter,a,1,900,901\n");
  for (const Json& order : records_of(run, "order")) CHECK(order["time"] >= order.value("release", 0.0));
  CHECK(tally_of(run).order_times.size() == 3);
  CHECK(tally_of(run).late + tally_of(run).overdue == 2);
  CHECK(tally_of(run).on_time == 1);
}

TEST_CASE_METHOD(Centre,
                 "an order that stock cannot cover takes no slot, and is filled after replenishment") {
  const std::string rule = GENERATE("joint", "matching", "oldest", "random");
  CAPTURE(rule);
  const auto with = [&](const char* replenish) {
    return tally_of(run("R.S..\nP...I\n", "2,0,a,2\n2,0,b,0\n", "big,a,5,,\nnone,b,1,,\nsmall,a,1,,\n",
                        {"orders.slots=1", "orders.backlog=1", "orders.order_rule=" + rule, replenish}));
  };
  const OrderTally without = with("orders.replenish=false");
  CHECK(without.order_times.size() == 1);
  CHECK(without.waiting_for_stock == 2);
  const OrderTally restocked = with("orders.replenish=true");
  CHECK(restocked.order_times.size() == 3);
  CHECK(restocked.waiting_for_stock == 0);
}

TEST_CASE("every order is picked once and stock is conserved, on awkward floors with any planner and rules") {
  // Stations at dead ends, side by side, behind a one-cell door, and on a queue lane.
  const std::array floors = {"RR.S.S\n......\n@P@@I@\n", "R.R.R\n.SSS.\n.....\n.PPI.\n",
                             "RR..S\n.S..S\n@@.@@\nP...I\n", kSmallCentre,
                             "RRR....\n.SS_SS.\n......I\nv@@@@^@\n>>>P>^@\n"};
  const std::array planners = {"mass", "pp-adg", "pibt-adg", "sipp-ip", "mass-lns"};
  const std::array order_rules = {"joint", "joint", "matching", "oldest", "random"};
  const std::array shelf_rules = {"joint", "pile-on", "nearest", "random"};
  const int seed = GENERATE(range(0, runs_from("KINOFLEET_ORDER_RUNS", 25)));
  Random random(seed, Stream::orders);
  const auto any = [&](const auto& choices) { return choices[random.below(choices.size())]; };
  std::string orders = "order,sku,quantity,release\n";
  std::int64_t units = 0;
  for (int order = 0; order < 12; ++order) {
    const auto release = random.below(2) * random.below(200);
    for (auto lines = random.below(3) + 1; lines > 0; --lines) {
      const auto quantity = random.below(2) + 1;
      orders += fmt::format("{},S{},{},{}\n", order, random.below(8), quantity, release);
      units += static_cast<std::int64_t>(quantity);
    }
  }
  // Too little for most seeds, so orders wait for replenishment.
  const std::string layout = floors[seed % 5];
  const auto width = layout.find('\n') + 1;
  std::string stock = "x,y,sku,quantity\n";
  for (auto at = layout.find('S'); at != std::string::npos; at = layout.find('S', at + 1)) {
    for (int sku = 0; sku < 8; ++sku)
      stock += fmt::format("{},{},S{},{}\n", at % width, at / width, sku, random.below(2) * random.below(6));
  }
  const std::string order_rule = any(order_rules);
  const std::vector<std::string> settings = {
      fmt::format("seed={}", seed),
      "duration=2500",
      fmt::format(R"(planner={{"name": "{}", "budget": 200, "window": 20}})", planners[seed / 5 % 5]),
      R"(orders={"file": "orders.csv", "stock": "stock.csv", "pick": 4, "capacity": 60, "bundle": 4, "store": 2})",
      "orders.order_rule=" + order_rule,
      fmt::format("orders.shelf_rule={}", order_rule == "joint" ? "joint" : any(shelf_rules)),
      fmt::format("orders.slots={}", any(std::array{1, 2, 12})),
      fmt::format("orders.hold={}", any(std::array{0, 1, 4})),
      fmt::format("tasks.storage={}", any(std::array{"fixed", "nearest", "random"})),
      fmt::format("tasks.assigner={}", any(std::array{"shelf-rule", "shelf-rule", "matching"})),
      fmt::format("execution.delays.rate={}", any(std::array{0.0, 0.02})),
      fmt::format("execution.planning_latency={}", any(std::array{0, 0, 2}))};
  CAPTURE(layout, settings);
  const Sandbox sandbox;
  sandbox.write("orders.csv", orders);
  sandbox.write("stock.csv", stock);
  const Finished run = run_checked(sandbox.load(layout, settings));
  const OrderTally tally = tally_of(run);
  CHECK(tally.order_times.size() == 12);
  CHECK(tally.units() == units);
  CHECK(std::ssize(records_of(run, "pick")) == units);
  std::int64_t stored = 0;
  for (const Json& bundle : records_of(run, "store")) stored += bundle["units"].get<int>();
  CHECK(tally.stock_at_end == tally.stock_at_start + stored - units);
  CHECK(run.metrics.failed_episodes == 0);
  if (seed % 4 == 0) CHECK(run_checked(sandbox.load(layout, settings)).trace == run.trace);
}

TEST_CASE("picking goes on when a robot drops out, and every order and unit is accounted for") {
  const std::string rule = GENERATE("joint", "matching");
  const int at = GENERATE(4, 12, 19, 33, 47, 61);
  CAPTURE(rule, at);
  const Sandbox sandbox;
  std::string orders = "order,sku,quantity\n";
  for (int order = 0; order < 60; ++order) orders += fmt::format("{},S{},1\n", order, order * 7 % 20);
  sandbox.write("orders.csv", orders);
  const Finished run = run_checked(sandbox.load(
      kSmallCentre,
      {"duration=900", R"(orders={"file": "orders.csv", "pick": 4, "slots": 3, "capacity": 16, "bundle": 4})",
       "orders.order_rule=" + rule,
       fmt::format(R"(execution.delays.scripted=[{{"robot": 0, "at": {}, "for": "good"}}])", at)}));
  const OrderTally tally = tally_of(run);
  CHECK(std::ssize(tally.order_times) + tally.open + tally.queued + tally.waiting_for_stock == 60);
  CHECK(tally.order_times.size() == 60);
  CHECK(tally.stock_at_end == tally.stock_at_start + tally.stored - tally.taken - tally.lost);
  CHECK(run.metrics.failed_episodes == 0);
}

TEST_CASE("generated stock and orders are the same for every planner and rule") {
  const std::string rate = GENERATE("backlog", "400");
  std::map<std::string, Json> lines_by_order;
  std::set<Json> stocks;
  int shared = 0;
  for (const char* change : {"planner.name=mass", "planner.name=pibt-adg", "orders.order_rule=oldest"}) {
    const Finished run =
        run_checked(Sandbox().load(kSmallCentre, {"duration=400", "orders.skus=40", "orders.backlog=20",
                                                  "orders.rate=" + rate, change}));
    stocks.insert(Json::parse(run.trace.substr(0, run.trace.find('\n')))["stock"]);
    for (const Json& order : records_of(run, "order")) {
      const auto [known, is_new] = lines_by_order.emplace(order["order"], order["lines"]);
      CHECK(known->second == order["lines"]);
      shared += is_new ? 0 : 1;
    }
  }
  CHECK(stocks.size() == 1);
  CHECK(shared >= 20);
}

TEST_CASE("generated demand has the stated skew, sizes and rate") {
  const std::vector<double> popularity = skewed_popularity(1000, 0.8);
  Demand demand = generate_demand({.lines = 2.5, .units = 1.5, .per_hour = 600}, popularity, 3);
  constexpr double kOrders = 6000;
  double lines = 0;
  double popular = 0;
  double units = 0;
  Order order;
  for (int count = 0; count < kOrders; ++count) {
    order = demand.next(0).value_or(Order{});
    for (const Order::Line& line : order.lines) {
      ++lines;
      popular += line.sku < 200 ? 1 : 0;
      units += line.units;
    }
  }
  CHECK(lines / kOrders == Approx(2.5).epsilon(0.03));
  CHECK(units / lines == Approx(1.5).epsilon(0.03));
  CHECK(popular / lines == Approx(0.8).epsilon(0.02));
  CHECK(to_seconds(order.release) == Approx(10 * 3600).epsilon(0.04));
}

TEST_CASE("our rules pick more than matching, and that more than the oldest order first") {
  const auto units = [](const std::string& rule) {
    Json config = read_config(source_path("configs/fulfilment.json"));
    config["duration"] = 1200;
    config["robots"]["count"] = 6;
    config["planner"] = {{"name", "pibt-adg"}};
    config["orders"]["order_rule"] = rule;
    auto loaded = load_config(config, source_path("configs/fulfilment.json"), builtin_registry());
    return static_cast<double>(tally_of(run_checked(loaded)).units());
  };
  const double matching = units("matching");
  CHECK(units("joint") > 1.1 * matching);
  CHECK(matching > 1.1 * units("oldest"));
}

TEST_CASE_METHOD(Sandbox, "one shelf that could fill the whole backlog does not leave other stations idle") {
  // The joint rules leave orders in the backlog for longer, so one that is far shorter than the slots costs
  // them a little. With one station at work the share would be 0.28.
  const auto [backlog, share] = GENERATE(std::pair(200, 0.99), std::pair(20, 0.97), std::pair(10, 0.92));
  const std::string backlog_setting = fmt::format("orders.backlog={}", backlog);
  const auto orders = [&](const char* rule) {
    return run_case("fulfilment", {"orders.skus=1", backlog_setting, rule}).result["orders"];
  };
  CHECK(orders("orders.order_rule=joint")["units"] >
        share * orders("orders.order_rule=matching")["units"].get<double>());
}

TEST_CASE_METHOD(Centre, "the result has the figures for orders, and names the limit") {
  write("f.layout", "R.S.P\n");
  write("stock.csv", "x,y,sku,quantity\n2,0,a,50\n");
  write("orders.csv", "order,sku,quantity\no,a,3\np,a,1\n");
  write("c.json",
        R"({"map": "f.layout", "duration": 200, "orders": {"stock": "stock.csv", "file": "orders.csv"}})");
  const Exit few = shell("kinofleet run c.json --out few && kinofleet check few/trace.jsonl");
  CHECK_THAT(few.out, has_text("while orders waited was the pickers") && has_text("4 units"));
  const Json orders = json("few/result.json")["orders"];
  CHECK(orders["units_per_hour"] == 72);
  CHECK(orders["orders_per_hour"] == 36);
  CHECK(orders["pile_on"] == 4);
  CHECK(orders["picker_busy"] == 0.2);
  CHECK(orders["ceiling"] == 360);
  CHECK(orders["metres_per_unit"].get<double>() >= 1.5);

  write("c.json", R"({"map": "f.layout", "duration": 400, "orders": {"stock": "stock.csv"}})");
  CHECK_THAT(shell("kinofleet run c.json --out many").out, has_text("is the pickers"));
  write("f.layout", kSmallCentre);
  CHECK_THAT(
      shell(R"(kinofleet run f.layout --set 'orders={"pick": 1}' --set robots.count=1 --set duration=300)")
          .out,
      has_text("is the robots"));
}

}  // namespace
}  // namespace kinofleet
