#include "kinofleet/sim/simulation/free_flow.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

class ScriptedPlanner final : public Planner {
 public:
  explicit ScriptedPlanner(std::function<Outcome(const Episode&)> script) : script_(std::move(script)) {}
  Outcome plan(const Episode& episode) override { return script_(episode); }

 private:
  std::function<Outcome(const Episode&)> script_;
};

Action move(double start, double end, Cell to) {
  return {ActionKind::move, from_seconds(start), from_seconds(end), {to, kEast}};
}

TEST_CASE("a lone robot's figures are those worked out by hand") {
  const Sandbox sandbox;
  // Attach 4 to 6, serve 10 to 15, turn until 16.8, detach 20.8 to 22.8.
  LoadedConfig config = sandbox.load("R.S.P\n", {"duration=22.8"});
  const Metrics metrics = run_checked(config).metrics;
  CHECK(metrics.goals == 3);
  CHECK(metrics.task_times == std::vector<Time>{22'800'000});
  CHECK(metrics.robots[0].driving == 12 * kSecond);
  CHECK(metrics.robots[0].turning == 1'800'000);
  CHECK(metrics.robots[0].at_goals == 9 * kSecond);
  CHECK(metrics.robots[0].waiting == 0);
  CHECK(metrics.stations.at(4).busy == 5 * kSecond);
  CHECK(metrics.episode_seconds.size() == 5);
  CHECK(run_checked(sandbox.load("R.S.P\n", {"duration=22.799"})).metrics.goals == 2);
  CHECK(
      run_checked(sandbox.load("R.S.P\n", {"duration=22.8", "robots.loaded.max_speed=0.5"})).metrics.goals ==
      2);
}

TEST_CASE("the free-flow count is what a lone robot achieves with a long window") {
  const Sandbox sandbox;
  for (const char* seed : {"seed=0", "seed=1", "seed=2"}) {
    LoadedConfig config = sandbox.load(
        "R.....@...\n.@@.@...@.\n....@.....\n",
        {seed, "duration=300", "planner.window=300", "planner.period=300", "planner.step_limit=1e9"});
    CHECK(free_flow_goals(config.scenario) == run_checked(config).metrics.goals);
  }
  CHECK_FALSE(free_flow_goals(sandbox.load("R.S.P\n").scenario));
}

TEST_CASE("a planner that collides or throws costs an episode, and robots keep their previous plans") {
  const Sandbox sandbox;
  LoadedConfig config = sandbox.load_with_tasks("R.R....\n", {"1", "6"}, {"duration=20"});
  config.planner = std::make_unique<ScriptedPlanner>([](const Episode& episode) -> Outcome {
    if (episode.now == 0) return {.plans = {{move(0, 4, 2)}, {}}};
    if (episode.now == 5 * kSecond) return {.plans = {{}, {move(16, 20, 4)}}};
    if (episode.now == 10 * kSecond) throw std::runtime_error("no idea");
    return {};
  });
  const Finished run = run_checked(config);
  REQUIRE(run.metrics.failed_episodes == 3);
  CHECK_THAT(run.metrics.first_failures[0].reason, has_text("would collide in [2, 0] at 2 s"));
  CHECK_THAT(run.metrics.first_failures[1].reason, has_text("no idea"));
  CHECK_THAT(run.metrics.first_failures[2].reason, has_text("0 plans for 2 robots"));
  REQUIRE(run.actions().size() == 1);
  CHECK(run.actions()[0].start == 16);
}

TEST_CASE("the engine refuses each kind of illegal plan") {
  const Sandbox sandbox;
  const LoadedConfig config = sandbox.load("R.S.@.\n..P...\n");
  const Standing start{{0, kEast}, kSecond, true};
  const Episode episode{*config.scenario.world,
                        0,
                        kForever,
                        0,
                        {{start, {}, start, {{ActionKind::serve, 1, 5 * kSecond}}, {}}}};
  const auto fault = [&](const Plan& plan) { return find_plan_fault(episode, {&plan, 1}).value_or("none"); };
  const auto stand = [](ActionKind kind, double from, double until, Pose pose) {
    return Action{kind, from_seconds(from), from_seconds(until), pose};
  };
  CHECK(fault({move(1, 4, 1), stand(ActionKind::serve, 4, 9, {1})}) == "none");
  CHECK_THAT(fault({move(0, 4, 1)}), has_text("before the robot is free"));
  CHECK_THAT(fault({move(1, 3, 1)}), has_text("takes 2.828428 s"));
  CHECK_THAT(fault({move(1, 9, 3)}), has_text("into the storage cell [2, 0]"));
  CHECK_THAT(fault({move(1, 9, 5)}), has_text("a wall"));
  CHECK_THAT(fault({move(1, 9, 0)}), has_text("not straight ahead"));
  CHECK_THAT(fault({move(1, 9, 99)}), has_text("off the map"));
  CHECK_THAT(fault({stand(ActionKind::turn, 1, 2, {0, kWest})}), has_text("takes 1.8 s"));
  CHECK_THAT(fault({stand(ActionKind::serve, 1, 9, {0})}), has_text("next goal is not this"));
  CHECK_THAT(fault({move(1, 4, 1), stand(ActionKind::serve, 4, 8, {1})}), has_text("takes 5 s"));
  Action hasty = move(1, 3, 1);
  hasty.profile = std::make_shared<SpeedProfile>(SpeedProfile::from_phases({{1, 1}, {1, -1}}));
  CHECK_THAT(fault({hasty}), has_text("acceleration"));
}

TEST_CASE("robots that cannot pass each other are reported with their cells") {
  const Sandbox sandbox;
  const Metrics metrics = run_checked(sandbox.load_with_tasks("RR\n", {"1", "0"}, {"duration=400"})).metrics;
  REQUIRE(metrics.stalls.size() == 2);
  CHECK(metrics.stalls[1].robot == 1);
  CHECK(metrics.stalls[1].cell == 1);
  CHECK_FALSE(metrics.stalls[1].recovered);
  CHECK(metrics.robots[1].longest_without_goal == 400 * kSecond);
}

TEST_CASE("the shipped warehouses flow, and no robot starves") {
  // Each is a little below what the worst of several seeds gives.
  for (const auto& [name, least_goals, least_of_a_robot] :
       {std::tuple{"configs/congest.json", 400, 5}, {"configs/sparse.json", 245, 9}}) {
    Json config = read_config(source_path(name));
    config["duration"] = 300;
    const Metrics metrics = run_checked(load_config(config, source_path(name), builtin_registry())).metrics;
    CHECK(metrics.last_quarter_ratio() >= 0.9);
    CHECK(metrics.goals >= least_goals);
    CHECK(metrics.stalls.empty());
    for (const auto& robot : metrics.robots) CHECK(robot.goals >= least_of_a_robot);
  }
}

}  // namespace
}  // namespace kinofleet
