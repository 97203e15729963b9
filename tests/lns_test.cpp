#include <fmt/core.h>

#include "kinofleet/planners/guidance/guidance.hpp"
#include "kinofleet/planners/guidance/lanes.hpp"
#include "kinofleet/planners/pibt/pibt_adg.hpp"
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

TEST_CASE("mass-lns gives one trace with any number of threads") {
  const Sandbox sandbox;
  const auto trace = [&](const std::string& setting) {
    return run_checked(
               sandbox.load(open_floor(24), {"robots.count=80", "duration=30", "planner.name=mass-lns",
                                             "planner.budget=1500", setting}))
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
  const World world(Grid(30, 1, std::vector(30, Terrain::floor)), 1.0, {}, {});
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

TEST_CASE("guidance charges for going against the traffic that it has seen") {
  const World world(Grid(9, 2, std::vector(18, Terrain::floor)), 1.0, {}, {});
  const Standing start{{0, kEast}};
  Episode episode{world, 0, 30 * kSecond, 0, {{start, {}, start, {}, {}}}};
  Guidance guidance({.oncoming = 1}, 1);
  CHECK(guidance.world(episode, [] {}).tolls().highest() == 0);
  guidance.observe(episode, std::array{Plan{{ActionKind::move, 0, 8 * kSecond, {8, kEast}}}},
                   episode.horizon);
  episode.now = 100 * kSecond;
  const Tolls& tolls = guidance.world(episode, [] {}).tolls();
  CHECK(tolls.along(8, {0, kWest}) > 0);
  CHECK(tolls.along(0, {8, kEast}) == 0);
  CHECK(tolls.along(17, {9, kWest}) == 0);
}

TEST_CASE("neighbouring aisles get opposite directions, however far apart they are") {
  const LoadedConfig config = Sandbox().load(
      generate_layout({.block_columns = 3, .block_width = 1, .lanes = 1, .stations = 1, .robots = 1}));
  const Grid& grid = config.scenario.world->grid();
  const auto unusual = find_unusual_ways(grid);
  for (int x = 0; x + 2 < grid.width(); x += 2) {
    CHECK(unusual[grid.cell(x, 4)][kNorth] != unusual[grid.cell(x, 4)][kSouth]);
    CHECK(unusual[grid.cell(x, 4)][kNorth] != unusual[grid.cell(x + 2, 4)][kNorth]);
  }
}

TEST_CASE("pibt-adg plans the same when it has room for only a part of each table") {
  const std::string setting =
      GENERATE("seed=0", "robots.max_speed=0.01",
               R"(execution.delays.scripted=[{"robot": 2, "at": 20, "for": "good"}])");
  const std::string guidance = GENERATE("planner.guidance=0", "planner.guidance=1");
  CAPTURE(setting, guidance);
  const bool is_slow = setting.starts_with("robots");
  const auto run = [&](std::optional<std::size_t> budget) {
    LoadedConfig config = Sandbox().load(
        generate_layout({.block_columns = 24, .block_rows = 8, .robots = 6}),
        {"planner.name=pibt-adg", setting, guidance, is_slow ? "duration=20000" : "duration=150",
         is_slow ? "planner.period=600" : "planner.period=5",
         is_slow ? "planner.window=600" : "planner.window=8"});
    config.planner = pibt_adg_planner(budget).make(Options(config.resolved["planner"], "planner"));
    return run_checked(config);
  };
  const Finished whole = run(std::nullopt);
  CHECK(whole.metrics.goals > 5);
  CHECK(run(0).trace == whole.trace);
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
