// Where closures, zones and batteries meet.

#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE_METHOD(Sandbox, "a robot leaves an area in time, though others rest in its way") {
  const std::string planner = GENERATE("pibt-adg", "mass", "pp-adg", "sipp-ip", "mass-lns");
  write("o.csv", "order,sku,quantity,release\na,x,1,900\n");
  write("f.layout", "RRRRRR\nRRRRRR\n.S....\n...P..\n");
  write(
      "c.json",
      R"({"map": "f.layout", "orders": {"file": "o.csv"}, "calendar": [{"from": 400, "until": 600, "area": [5, 0, 5, 0]}]})");
  REQUIRE(shell("kinofleet run c.json --out o --set planner.name=" + planner).status == 0);
  CHECK(json("o/result.json")["calendar"]["closures"][0]["began"] == 400);
}

TEST_CASE_METHOD(Sandbox, "zones that slow nobody further add nothing to the time for clearing an area") {
  const auto goals_with = [&](const std::string& more) {
    return run_checked(
               load("R.R.R...\n.SS.SS..\n........\n..P..P..\n",
                    {"duration=900", R"(calendar=[{"from": 800, "until": 900, "area": [0, 1, 7, 1]}])",
                     R"(zones=[{"area": [0, 0, 7, 3], "max_speed": 0.5})" + more + "]"}))
        .metrics.goals;
  };
  CHECK(
      goals_with(R"(, {"area": [0, 0, 7, 3], "max_speed": 0.5}, {"area": [0, 0, 4, 3], "max_speed": 0.7})") ==
      goals_with(""));
}

TEST_CASE_METHOD(Sandbox,
                 "robots keep the energy for a detour to their charger, and do not meet head on in it") {
  const std::string wall(28, '@');
  const std::string lane(28, '.');
  write("f.layout",
        fmt::format("R.R....{1}.\n.SS..@.{0}.\n.SS..@.{0}.\n.....@.{1}.\n@P@@@@C{0}@\n", wall, lane));
  write("c.json", R"({"map": "f.layout", "duration": 7200, "battery": {"capacity": 20, "go_at": 0.15},
                      "calendar": [{"from": 900, "until": 7200, "area": [6, 1, 6, 2]}]})");
  REQUIRE(shell(fmt::format("kinofleet run c.json --out o --seed {}", GENERATE(0, 1, 2))).status == 0);
  CHECK(json("o/result.json")["battery"]["flat_robots"].empty());
}

TEST_CASE_METHOD(Sandbox, "short of chargers, work goes on at the rate that they allow") {
  const Json result =
      run_case("fulfilment", {"robots.count=12", "duration=28800",
                              R"(battery={"chargers": 1, "charging": 400})", "orders.due=never"})
          .result;
  // The 160 W that standing leaves keep about one and a half robots at work.
  for (const Json& hour : result["orders"]["by_hour"]) CHECK(hour["units"] > 150);
  CHECK(result["battery"]["flat_robots"].empty());
}

}  // namespace
}  // namespace kinofleet
