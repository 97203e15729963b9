#include <fmt/core.h>

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/tools/studies/sizing/search.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

using Catch::Contains;

/// Up to 24 robots, 5 stations and 3 chargers, on two floors. Output levels off with each, and falls in a
/// crowd.
struct MadeUpHall {
  explicit MadeUpHall(int seed) {
    Random random(seed, Stream::starts);
    for (double& each : yields) each = random.between(0.8, 1.2);
    for (int design = 0; design < space.size(); ++design)
      space.costs.push_back(28 * count(design, 0) + 45 * count(design, 1) + 6 * count(design, 2) +
                            10 * space.place(design, 3));
    space.is_ruled_out.resize(space.size());
  }

  [[nodiscard]] int count(int design, int axis) const { return 1 + space.place(design, axis); }

  [[nodiscard]] double output(int design) const {
    const double robots = std::min(count(design, 0), 7 * count(design, 2)) * yields[space.place(design, 3)];
    return 1 / std::hypot(1 / (10 * robots), 1 / (45 * yields[2] * count(design, 1))) -
           std::max(0, count(design, 0) - 18) * 4;
  }

  Space space{{{24, true, 1}, {5, true, 1}, {3, true, 1}, {2}}};
  std::array<double, 3> yields{};
};

TEST_CASE("the cheapest of 720 designs is found with a twentieth of the runs of a sweep") {
  const int seed = GENERATE(range(0, 40));
  CAPTURE(seed);
  const MadeUpHall hall(seed);
  const int wanted = 30 + 2 * seed;
  Search search({Need::parse(fmt::format("x>={}", wanted))}, hall.space, 5);
  while (const auto step = search.next())
    search.add(*step, std::vector<Sample>(step->runs.end_seed - step->runs.first_seed,
                                          {{Sample::Figure{hall.output(step->design)}}}));
  std::pair<double, double> best{HUGE_VAL, 0};
  for (int design = 0; design < hall.space.size(); ++design) {
    if (hall.output(design) >= wanted)
      best = std::min(best, {hall.space.costs[design], -hall.output(design)});
  }
  const bool is_met = search.trials().at(search.answer()).verdict() == Verdict::meets;
  REQUIRE(is_met == (best.first < HUGE_VAL));
  CHECK(search.runs() <= 720 * 5 / 20);
  if (is_met) CHECK(std::pair(hall.space.costs[search.answer()], -hall.output(search.answer())) == best);
}

class PricedShop : public Sandbox {
 public:
  PricedShop() {
    write("floor.layout",
          "C.R.R.R.R.C\n...........\n.SS.SS.SS..\n.SS.SS.SS..\n...........\n...........\n@P@@@P@@@P@\n");
    std::string orders = "order,sku,quantity,release,due\n";
    for (int order = 0; order < 60; ++order)
      orders += fmt::format("o{},s{},2,{},{}\n", order, order * 7 % 30, 10 * order, 900);
    write("orders.csv", orders);
    write("shop.json", R"({"map": "floor.layout", "orders": {"file": "orders.csv", "pick": 10},
                           "costs": {"robot": 100, "station": 250.5}})");
  }

  [[nodiscard]] Exit design(const std::string& arguments, const std::string& prefix = "") const {
    return shell(prefix + "kinofleet design shop.json --out d " + arguments);
  }

  static constexpr const char* kQuestion =
      "--need 'orders.late_share<=10%' --vary robots.count=1..6 --vary orders.pick_stations=1..3";
};

TEST_CASE("a result has the cost of the parts in use") {
  const PricedShop shop;
  REQUIRE(
      shop.shell(
              R"(kinofleet run shop.json --out r --set orders.pick_stations=2 --set battery.chargers=1 --set costs.charger=7 )"
              R"(--set costs.shelf=1 --set 'robots.kinds=[{"name":"a","count":2},{"name":"b","count":1,"cost":30}]')")
          .status == 0);
  CHECK(shop.json("r/result.json")["cost"] == 2 * 100 + 30 + 2 * 250.5 + 7 + 12);
  REQUIRE(shop.shell("kinofleet run floor.layout --set duration=5 --out bare").status == 0);
  CHECK_FALSE(shop.json("bare/result.json").contains("cost"));
}

TEST_CASE("a design does the work, and what it says of cheaper ones is true") {
  const PricedShop shop;
  const Exit exit = shop.design(PricedShop::kQuestion);
  INFO(exit.out << exit.err);
  REQUIRE(exit.status == 0);
  const Json design = shop.json("d/design.json");
  const auto late_share = [&](int robots, int stations) {
    REQUIRE(shop.shell(fmt::format("kinofleet run shop.json --out r --force --seed 77 --set robots.count={} "
                                   "--set orders.pick_stations={}",
                                   robots, stations))
                .status == 0);
    return shop.json("r/result.json")["orders"]["late_share"].get<double>();
  };
  CHECK(late_share(design["answer"]["robots.count"], design["answer"]["orders.pick_stations"]) <= 0.1);
  CHECK(design["cost"] == shop.json("r/result.json")["cost"]);
  int cheaper = 0;
  for (int robots = 1; robots <= 6; ++robots) {
    for (int stations = 1; stations <= 3; ++stations)
      cheaper += 100 * robots + 250.5 * stations < design["cost"] ? 1 : 0;
  }
  for (const Json& group : design["cheaper"]["groups"]) {
    cheaper -= group["designs"].get<int>();
    const int most_robots = group["from"]["robots.count"].get<int>() + group["designs"].get<int>() - 1;
    if (group["fate"] == "by_arithmetic")
      CHECK(late_share(most_robots, group["from"]["orders.pick_stations"]) > 0.1);
  }
  CHECK(cheaper == 0);
  CHECK(design["cheaper"]["by_arithmetic"] == 4);  // One picker has 1,200 s of work, and 900 s for it.
  CHECK((exit.out.find("cheapest") != std::string::npos) ==
        (design["cheaper"]["not_tried"] == 0 && design["cheaper"]["not_shown"] == 0));
  CHECK(shop.shell("ls d/runs | wc -l").out == design["runs"].dump() + "\n");

  const std::string page = shop.read("d/report.html");
  std::size_t place = 0;
  for (const char* part :
       {"<h1>For ", "What it is made of", "Cost against service", "With one fewer", "more orders",
        "one robot out", "<h2>The floor", "id=replay-data", "<h2>Assumptions"}) {
    CAPTURE(part);
    place = page.find(part, place);
    REQUIRE(place != std::string::npos);
  }
  CHECK_THAT(page, !Contains(shop.path().string()) && Contains("Within its walls it is 11 by 7 m"));
  REQUIRE(shop.shell("rm d/report.html && kinofleet report d").status == 0);
  CHECK(shop.read("d/report.html") == page);
}

TEST_CASE("a design that is killed goes on to the same answer") {
  const PricedShop shop;
  REQUIRE(shop.design(PricedShop::kQuestion).status == 0);
  const Json whole = shop.json("d/design.json");
  REQUIRE(shop.shell(fmt::format("rm -r d; setsid kinofleet design shop.json --out d --jobs 1 {} & "
                                 "until [ $(ls d/runs | wc -l) -gt 4 ]; do sleep 0.01; done; kill -9 -$!; "
                                 "wait; test ! -e d/design.json",
                                 PricedShop::kQuestion))
              .status == 0);
  REQUIRE(shop.design(PricedShop::kQuestion).status == 0);
  CHECK(shop.json("d/design.json") == whole);
}

TEST_CASE("lists are varied, and a need on the floor rules designs out unrun") {
  const PricedShop shop;
  shop.write("hall.layout",
             "R.R.R.R.R\n.........\n.........\n.........\n.........\n.........\n.........\n@@P@@@P@@\n");
  const Exit exit = shop.design(
      R"(--set 'map={"hall":"hall.layout"}' --set costs.shelf=1 --need 'floor.shelves>=13' --need 'orders.units>=120' )"
      "--vary 'map.block=[1,1],[2,4]' --vary orders.split=never,15 --vary robots.count=1..3");
  INFO(exit.out << exit.err);
  REQUIRE(exit.status == 0);
  const Json design = shop.json("d/design.json");
  for (const Json& point : design["points"]) CHECK(point["design"]["map.block"] == Json{2, 4});
  CHECK(design["answer"]["robots.count"] == 1);
}

TEST_CASE("a need that nothing meets gives the nearest design, and status 1") {
  const PricedShop shop;
  const Exit exit = shop.design(std::string(PricedShop::kQuestion) +
                                GENERATE(" --set orders.pick=100", " --need 'orders.units>=121'"));
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, Contains("No design was found") && !Contains("cheapest"));
  CHECK(shop.json("d/design.json")["met"] == false);
}

TEST_CASE("where arithmetic rules out all designs, its reason stands in place of advice") {
  const PricedShop shop;
  const auto [arguments, reason] = GENERATE(
      table<std::string, std::string>({{" --set orders.pick=100", "as the pickers have too few hours"},
                                       {" --need 'floor.shelves>=900'", "as the floor does not"},
                                       {" --need 'cost<=50'", "as the cost does not"}}));
  CHECK_THAT(shop.design(PricedShop::kQuestion + arguments).out,
             Contains(reason) && !Contains("nearest") && !Contains("Its limit"));
}

TEST_CASE("a question with no clear answer is refused before any run") {
  const PricedShop shop;
  const auto [arguments, cause] = GENERATE(
      table<std::string, std::string>({{"", "needs a --vary"},
                                       {"--vary robots.count=1..3 --set 'costs={}'", "needs prices"},
                                       {"--vary battery.chargers=1..2", "costs.charger is missing"},
                                       {"--vary orders.merge=0,60,120", "orders.merge changes nothing"},
                                       {"--vary orders.slots=4,4", "given twice"},
                                       {"--vary costs.robot=1,2", "prices are no part"},
                                       {"--vary robots.cuont=1..3", "robots.cuont"}}));
  const Exit exit = shop.design("--need 'orders.units>=1' " + arguments);
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, Contains(cause));
  CHECK_FALSE(exists(shop.path("d")));
}

}  // namespace
}  // namespace kinofleet
