#include <fmt/core.h>

#include "kinofleet/scenarios/generator.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

std::string open_floor(int side) {
  std::string layout;
  for (int row = 0; row < side; ++row) layout += std::string(side, '.') + '\n';
  return layout;
}

TEST_CASE("mass-lns gives one trace with any number of threads", "[threads]") {
  const Sandbox sandbox;
  const auto trace = [&](const std::string& setting) {
    return run_checked(sandbox.load(open_floor(40), {"robots.count=220", "duration=20",
                                                     "planner.name=mass-lns", "planner.budget=200", setting}))
        .trace;
  };
  const std::string alone = trace("planner.threads=1");
  CHECK(trace("planner.threads=3") == alone);
  CHECK(trace("planner.budget=0") != alone);
}

TEST_CASE("more budget gives more goals") {
  const Sandbox sandbox;
  const auto goals = [&](const std::string& budget) {
    return run_checked(sandbox.load(open_floor(14), {"robots.count=30", "duration=200",
                                                     "planner.name=mass-lns", "planner.budget=" + budget}))
        .metrics.goals;
  };
  CHECK(goals("2000") > goals("0") * 105 / 100);
}

TEST_CASE("mass-lns improves one-shot solutions") {
  const Sandbox sandbox;
  sandbox.write("m.map", open_floor(8));
  std::string scen = "version 1\n";
  for (int robot = 0; robot < 16; ++robot) {
    const int goal = (robot * 27 + 5) % 64;
    scen += fmt::format("0 m 8 8 {} {} {} {} 0\n", robot % 4 * 2, robot / 4 * 2, goal % 8, goal / 8);
  }
  sandbox.write("s.scen", scen);
  const auto cost = [&](const std::string& planner) {
    REQUIRE(
        sandbox
            .shell(
                "kinofleet solve --map m.map --scen s.scen --agents 16 --out o --force --set planner.name=" +
                planner + " && kinofleet check o/trace.jsonl")
            .status == 0);
    return sandbox.json("o/result.json")["sum_of_arrival_times"].get<double>();
  };
  CHECK(cost("mass-lns") < cost("mass"));
}

TEST_CASE("a lone mass-lns robot crosses an aisle of many windows without stopping") {
  const Sandbox sandbox;
  const auto actions =
      run_checked(sandbox.load_with_tasks("R" + std::string(400, '.'), {"400"}, {"planner.name=mass-lns"}))
          .actions();
  REQUIRE_FALSE(actions.empty());
  CHECK(actions[0].to == Point{400, 0});
  CHECK(actions[0].end == 204);
}

TEST_CASE("a move under way can be revised only to where the robot can still stop") {
  const World world = world_of(Grid(30, 1, std::vector(30, Terrain::floor)), 1.0, {}, {});
  // After 5 s it has come 6 m, and needs 4 m to brake.
  REQUIRE(world.kinematics(false).shortest_move_after(5 * kSecond) == 10);
  const auto move_to = [&](Cell cell) {
    return Action{ActionKind::move, 0, world.kinematics(false).move_time(cell), {cell, kEast}};
  };
  const auto accepts = [&](Cell cell) {
    const Standing before{{0, kEast}};
    Episode episode{world,
                    5 * kSecond,
                    kForever,
                    0,
                    {{before, {move_to(20)}, before.after(move_to(20)), {}, {}, -1, 10}}};
    return checked(episode, {.plans = {{move_to(cell)}}}, PlanTiming::exact).status ==
           Outcome::Status::planned;
  };
  CHECK(accepts(10));
  CHECK(accepts(29));
  CHECK_FALSE(accepts(9));
}

TEST_CASE("pibt-adg keeps moving on a floor of dead ends") {
  const Sandbox sandbox;
  const std::string comb = ".@.@.@.@.\n.@.@.@.@.\n.@.@.@.@.\n.........\n.........\n.@.@.@.@.\n.@.@.@.@.\n";
  for (const char* seed : {"seed=0", "seed=1", "seed=2"}) {
    const Metrics metrics =
        run_checked(sandbox.load(comb, {"robots.count=8", "duration=3000", "planner.name=pibt-adg", seed}))
            .metrics;
    CHECK(metrics.failed_episodes == 0);
    CHECK(metrics.last_quarter_ratio() > 0.7);
    for (const auto& robot : metrics.robots) CHECK(robot.longest_without_goal < 400 * kSecond);
  }
  // The idle robot at the end of the dead end has to come out first.
  CHECK(run_checked(
            sandbox.load_with_tasks("R...\n....\n@.@@\n@.@@\n@R@@\n", {"17"}, {"planner.name=pibt-adg"}))
            .metrics.goals == 1);
}

}  // namespace
}  // namespace kinofleet
