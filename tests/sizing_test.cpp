#include <fmt/core.h>

#include "kinofleet/tools/studies/sizing/search.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

using Catch::Contains;

/// Sizes 4 to 80 robots on a made-up curve, whose seeds give from -2 to 2 more than it, by turns.
Search searched(const std::string& need, const std::function<double(int)>& curve) {
  Search search({Need::parse(need)}, Space::line(0, 80), 5);
  for (int robots = 0; robots < 4; ++robots) search.rule_out(robots);
  while (const auto step = search.next()) {
    std::vector<Sample> samples;
    for (int seed = step->runs.first_seed; seed < step->runs.end_seed; ++seed)
      samples.push_back({{Sample::Figure{curve(step->design) + (seed * 2 % 5) - 2}}});
    search.add(*step, samples);
  }
  return search;
}

bool is_met(const Search& search) { return search.trials().at(search.answer()).verdict() == Verdict::meets; }

class SizedShop : public Sandbox {
 public:
  SizedShop() {
    write("shop.json", Json{{"map", source_path("tests/data/cases/shop.layout").string()},
                            {"duration", 600},
                            {"robots", {{"count", 2}}},
                            {"orders", {{"pick", 2}}}}
                           .dump());
  }

  [[nodiscard]] Exit size(const std::string& arguments) const {
    return shell("kinofleet size shop.json --out s " + arguments);
  }

  [[nodiscard]] double units_with(const std::string& settings, int seed) const {
    REQUIRE(shell(fmt::format("rm -rf r; kinofleet run shop.json --out r --set seed={} {}", seed, settings))
                .status == 0);
    return json("r/result.json")["orders"]["units_per_hour"];
  }
};

TEST_CASE("a need is met by its one-sided bound, and a value near the border gets more seeds") {
  // The seeds' deviation is 1.58, so the bound of five lies 2.132 * 1.58 / sqrt(5) = 1.507 below the mean.
  const auto curve = [](int robots) { return 100.0 * robots; };
  const auto runs_of_20 = [](const Search& search) { return search.trials().at(20).runs(); };
  const Search clear = searched("x>=1998.4", curve);
  CHECK(clear.answer() == 20);
  CHECK(runs_of_20(clear) == 5 + 5);
  const Search near = searched("x>=1998.6", curve);
  CHECK(near.answer() == 20);
  CHECK(runs_of_20(near) == 10 + 10);
  CHECK(searched("x>=1999.9", curve).answer() == 21);
  CHECK(searched("x<=-1998.4", [&](int robots) { return -curve(robots); }).answer() == 20);
}

TEST_CASE("a value that was lucky in the search is not the answer") {
  Search search({Need::parse("x>=100")}, Space::line(0, 9), 5);
  while (const auto step = search.next()) {
    const int least = step->runs.stage == Trial::Stage::search ? 3 : 5;
    search.add(*step, std::vector<Sample>(step->runs.end_seed - step->runs.first_seed,
                                          {{Sample::Figure{step->design >= least ? 110.0 : 90.0}}}));
  }
  CHECK(search.answer() == 5);
  CHECK(is_met(search));
}

TEST_CASE("the least fleet is found in a quarter of a sweep, also where output falls again") {
  for (int peak = 6; peak <= 80; ++peak) {
    CAPTURE(peak);
    const auto curve = [&](int robots) { return 1000.0 - 10 * std::abs(robots - peak); };
    const Search narrow = searched("x>=985", curve);
    CHECK(narrow.answer() == peak - 1);
    CHECK(is_met(narrow));
    CHECK(narrow.runs() <= 77 * 5 / 4 + 5);  // And five to confirm it.
    const Search too_high = searched("x>=1100", curve);
    CHECK(too_high.answer() == peak);
    CHECK_FALSE(is_met(too_high));
  }
}

TEST_CASE("needs and ranges that cannot be answered are refused before any run") {
  const SizedShop shop;
  const auto [arguments, cause] = GENERATE(table<std::string, std::string>(
      {{"--need goals=3", "it has no <=, >=, < or >"},
       {"--need 'goals>=many'", "must end with one number"},
       {"--need 'orders.unit_per_hour>=3'", "These would do"},
       {"--need 'orders.order_seconds<=3'", "orders.order_seconds.mean"},
       {"--need 'orders.late_share<=0.1' --set orders.due=never", "no order has a due time"},
       {"--need 'orders.late_share<=0.1' --set orders.rate=500 --set orders.due=1800", "falls due"},
       {"--need 'goals>=3' --vary robots.count=8..4", "the lower number comes first"},
       {"--need 'goals>=3' --vary robots.cuont=1..4", "robots.cuont"}}));
  const Exit exit = shop.size(arguments);
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, Contains(cause));
  CHECK_FALSE(exists(shop.path("s")));
}

TEST_CASE("the cut-offs that a refusal advises make a need on late orders possible") {
  const SizedShop shop;
  shop.write("orders.csv", "order,sku\na,bolt\n");
  const std::string question =
      "--need 'orders.late_share<=50%' --vary robots.count=1..2 --set orders.file=orders.csv";
  CHECK_THAT(shop.size(question).err, Contains(R"(["12:00", "17:00"])"));
  const Exit exit = shop.size(question + R"( --set start=06:00 --set 'orders.due=["12:00", "17:00"]')");
  INFO(exit.err);
  CHECK(exit.status == 0);
  CHECK_THAT(shop.read("s/report.html"), !Contains(shop.path().string()));
}

TEST_CASE("the fleet that size names does the work, and the same command goes on from its runs") {
  const SizedShop shop;
  const double alone = 1.3 * shop.units_with("--set robots.count=1", 0);
  const std::string question =
      fmt::format("--need 'orders.units_per_hour>{}' --vary robots.count=1..4", alone);
  REQUIRE(shop.size(question).status == 0);
  const Json sizing = shop.json("s/sizing.json");
  CHECK(shop.units_with("--set robots.count=" + sizing["answer"]["robots.count"].dump(), 0) > alone);
  CHECK(sizing["answer"]["robots.count"] == 2);

  REQUIRE(shop.shell("touch mark").status == 0);
  REQUIRE(shop.size(question).status == 0);
  CHECK(shop.json("s/sizing.json") == sizing);
  CHECK(shop.shell("find s -name result.json -newer mark").out.empty());
  CHECK_FALSE(shop.shell("find s -name result.json").out.empty());

  const std::string page = shop.read("s/report.html");
  REQUIRE(shop.shell("rm s/report.html && kinofleet report s").status == 0);
  CHECK(shop.read("s/report.html") == page);
}

TEST_CASE(
    "a second key gets an answer for each value, also where the config names a robot that small fleets "
    "lack") {
  const SizedShop shop;
  const Exit exit = shop.size(
      "--need 'orders.units>=1' --vary robots.count=1..3 --vary orders.pick=2,5000 --seeds 2 "
      R"(--set 'calendar=[{"from":60,"until":90,"robots":[2]}]' )"
      R"(--set 'execution.delays.scripted=[{"robot":2,"at":5,"for":5}]')");
  INFO(exit.err);
  REQUIRE(exit.status == 0);
  const Json answers = shop.json("s/sizing.json")["answers"];
  CHECK(answers[0]["met"] == true);
  CHECK(answers[1]["met"] == false);
}

TEST_CASE("a need that no fleet meets gives status 1, with what limits the best") {
  const SizedShop shop;
  const Exit exit = shop.size("--need 'orders.units_per_hour>=99999' --vary robots.count=1..3 --seeds 2");
  CHECK(exit.status == 1);
  const Json sizing = shop.json("s/sizing.json");
  CHECK(sizing["met"] == false);
  CHECK_THAT(exit.out, Contains(sizing["limit"].get<std::string>().substr(1, 20)));
}

TEST_CASE("each what-if gains what runs with its settings gain, and the largest comes first") {
  const SizedShop shop;
  REQUIRE(shop.shell("kinofleet run shop.json --what-if --report --out w").status == 0);
  const Json what_ifs = shop.json("w/result.json")["what_if"];
  REQUIRE(what_ifs.size() == 4);
  CHECK(std::ranges::is_sorted(what_ifs, std::greater(),
                               [](const Json& each) { return each["gain"].get<double>(); }));
  std::string settings;
  for (const auto& setting : what_ifs[0]["set"].items())
    settings += fmt::format(" --set '{}={}'", setting.key(), setting.value().dump());
  const int seeds = what_ifs[0]["seeds"];
  double gain = 0;
  for (int seed = 0; seed < seeds; ++seed)
    gain += (shop.units_with(settings, seed) / shop.units_with("", seed) - 1) / seeds;
  CHECK(what_ifs[0]["gain"].get<double>() == Approx(gain).margin(1e-4));
  CHECK_THAT(shop.read("w/report.html"), Contains(what_ifs[0]["detail"].get<std::string>()));
}

}  // namespace
}  // namespace kinofleet
