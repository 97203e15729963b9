// `size` claims only what its runs show.

#include "kinofleet/tools/studies/sizing/evidence.hpp"

#include <random>

#include <fmt/core.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("the bound on a share holds where late orders are rare, and come in clusters") {
  const auto [orders, share, cluster] = GENERATE(table<int, double, int>(
      {{30, 0.017, 1}, {30, 0.02, 3}, {300, 0.01, 1}, {300, 0.01, 5}, {3000, 0.02, 30}}));
  CAPTURE(orders, share, cluster);
  std::mt19937 random(3);
  std::poisson_distribution jams(orders * share / cluster);
  constexpr int kQuestions = 400;
  int false_bounds = 0;
  for (int question = 0; question < kQuestions; ++question) {
    std::vector<Count> runs(5);
    for (Count& run : runs) run = {static_cast<double>(cluster * jams(random)), static_cast<double>(orders)};
    false_bounds += bounds_of_rate(runs, usual_cluster(orders)).high < share ? 1 : 0;
  }
  CHECK(false_bounds <= kQuestions / 20);
}

TEST_CASE("runs with no late order meet a need only once their orders are enough") {
  Evidence evidence({Need::parse("orders.late_share<=0.5%")}, 5);
  while (evidence.runs() < evidence.runs_wanted(Effort::decide)) {
    CHECK(
        (evidence.runs() > 20 || evidence.verdict() == Verdict::unclear));  // 600 orders allow 0.5% of them.
    evidence.add({{Sample::Figure{0, Sample::Figure::Kind::share, 30}}});
  }
  CHECK(evidence.verdict() == Verdict::meets);
}

struct Question : Sandbox {
  Question() {
    write("f.layout",
          "@@@C@@@@@@@@@\n@RRRRR..RRRR@\n@..SSS.SSS..@\n@..SSS.SSS..@\n@...........@\n@...........@\n@@@P@@@"
          "P@I@@@\n");
    write("c.json", R"({"map": "f.layout", "orders": {"pick": 3}, "planner": {"name": "pibt-adg"}})");
  }

  [[nodiscard]] Exit size(const std::string& arguments) const {
    return shell("rm -rf s; kinofleet size c.json --out s " + arguments);
  }

  [[nodiscard]] int answer(const std::string& arguments) const {
    const Exit exit = size(arguments);
    INFO(exit.out << exit.err);
    REQUIRE(exit.status == 0);
    return json("s/sizing.json")["answer"]["robots.count"];
  }

  [[nodiscard]] Json orders_of_run(const std::string& arguments) const {
    REQUIRE(shell("kinofleet run c.json --no-trace --force --out r " + arguments).status == 0);
    return json("r/result.json")["orders"];
  }
};

TEST_CASE_METHOD(Question, "a dated export with no start can be sized, and too few orders cannot tell") {
  write("day.csv", "Order No,Order Date,SKU,Qty\n1,2026-03-02 08:00,MUG,1\n2,2026-03-02 08:10,CAP,1\n");
  const std::string day = "--set orders.file=day.csv --vary robots.count=1..2 ";
  CHECK(answer(day + "--need 'orders.order_seconds.mean<=60'") == 1);
  CHECK(shell("kinofleet run c.json --set orders.file=day.csv --what-if --seeds 2 --out w").status == 0);
  const Exit exit = size(day + "--set orders.due=300 --need 'orders.late_share<=0.5%'");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, has_text("cannot tell") && has_text("too few to tell") && !has_text("You need"));
  CHECK(json("s/sizing.json")["points"][0]["needs"][0]["bound"] <= 1);
}

TEST_CASE_METHOD(Question, "the queue of the fleet that size names does not grow") {
  const std::string demand = "--set orders.rate=330 --set duration=900 ";
  const int robots = answer(demand + "--need 'orders.order_seconds.mean<=400' --vary robots.count=1..9");
  const auto mean_with = [&](int count, int seconds) {
    return orders_of_run(fmt::format("{} --set robots.count={} --set duration={}", demand, count,
                                     seconds))["order_seconds"]["mean"];
  };
  CHECK(mean_with(robots, 28800) <= 400);
  CHECK(mean_with(robots - 1, 900) <= 400);
  CHECK(mean_with(robots - 1, 28800) > 400);
}

TEST_CASE_METHOD(Question, "work that is done on the starting charge does not count") {
  const std::string question =
      "--need 'orders.units_per_hour>=900' --vary robots.count=2..9 --set duration=900 ";
  CHECK(answer(question + "--set battery.charging=2000") <= 9);
  const Exit exit = size(question + "--set battery.charging=60");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, has_text("the chargers"));
}

TEST_CASE_METHOD(Question, "a mean that leaves out unfinished orders meets no need") {
  write("day.csv", "order,sku,quantity\nA,bolt,1\nB,nut,5000\n");
  const std::string day = "--set orders.file=day.csv --set orders.replenish=false ";
  const Json orders = orders_of_run(day);
  REQUIRE(orders["unfinished"] == 1);
  REQUIRE(orders["order_seconds"]["mean"] < 500);
  const Exit exit = size(day + "--need 'orders.order_seconds.mean<=500' --vary robots.count=1..2");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, has_text("left unfinished"));
}

TEST_CASE_METHOD(Question, "a robot that the calendar takes out is out of every fleet") {
  const std::string question = "--need 'orders.units>=1' --vary robots.count=1..9 --set duration=200 ";
  CHECK(answer(question) == 1);
  CHECK(answer(question + R"(--set 'calendar=[{"from": 0, "until": 900, "robots": [4]}]')") == 2);
}

TEST_CASE_METHOD(Question, "a run that fails is an error, and no verdict on its fleet") {
  const Exit exit =
      size("--need 'goals>=1' --vary robots.count=1..2 --set duration=90000 --timeout 0.000001");
  CHECK(exit.status != 0);
  CHECK_THAT(exit.err, has_text("failed, so there is no answer"));
  CHECK_FALSE(exists(path("s/sizing.json")));
}

}  // namespace
}  // namespace kinofleet
