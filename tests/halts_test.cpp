#include <fmt/core.h>

#include "support/random_cases.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

std::string planner_setting(const std::string& name) {
  return name == "mass-lns" ? R"(planner={"name": "mass-lns", "budget": 1000})" : "planner.name=" + name;
}

std::string any_planner() {
  return planner_setting(GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg"));
}

std::string scripted(const std::string& halts) { return "execution.delays.scripted=[" + halts + "]"; }

Finished run_without_failures(LoadedConfig config) {
  Finished run = run_checked(config);
  for (const auto& failure : run.metrics.first_failures) FAIL(failure.reason);
  return run;
}

TEST_CASE("a halted robot brakes to the first centre where it can, stands, and goes on") {
  const std::string planner = any_planner();
  CAPTURE(planner);
  // After 5.2 s it has come 6.4 m and needs 4 m to brake, so it stops in cell 11.
  const Finished run = run_without_failures(
      Sandbox().load_with_tasks("R" + std::string(30, '.'), {"30"},
                                {planner, "duration=60", scripted(R"({"robot": 0, "at": 5.2, "for": 3})")}));
  const auto actions = run.actions();
  REQUIRE(actions.size() >= 4);
  CHECK(actions[0].to == Point{11, 0});
  CHECK(actions[1].kind == ActionKind::delay);
  CHECK(actions[1].start == Approx(9.5).margin(1e-5));
  CHECK(actions[2].start == Approx(12.5).margin(1e-5));
  CHECK(actions[2].to == Point{30, 0});
  CHECK(run.metrics.robots[0].halted == 3 * kSecond);
}

TEST_CASE("the robot behind a halted one waits, and that time is reported") {
  const Finished run = run_without_failures(
      Sandbox().load_with_tasks("R.R" + std::string(20, '.'), {"20", "22"},
                                {"planner.period=100", "planner.window=100", "duration=90",
                                 scripted(R"({"robot": 1, "at": 3, "for": 30})")}));
  const Metrics& metrics = run.metrics;
  const auto actions = run.actions();
  const TraceAction halt = *std::ranges::find(actions, ActionKind::delay, &TraceAction::kind);
  double last_arrival = 0;
  for (const TraceAction& action : actions) {
    if (action.robot == 0 && action.start < halt.end) last_arrival = action.end;
  }
  CHECK(metrics.goals == 2);
  CHECK(to_seconds(metrics.robots[0].behind_halts) == Approx(halt.end - last_arrival).margin(0.25));
  CHECK(metrics.robots[0].behind_halts <= metrics.robots[0].waiting);
  CHECK(metrics.robots[1].behind_halts == 0);
}

TEST_CASE("every planner meets the same halts, at the rate asked for") {
  const auto halts = [](const std::string& planner) {
    std::vector<long> microseconds;
    for (const TraceAction& action :
         run_checked(Sandbox().load_with_tasks("R..\n", {},
                                               {planner, "execution.delays.rate=0.02", "duration=10000"}))
             .actions()) {
      microseconds.insert(microseconds.end(), {from_seconds(action.start), from_seconds(action.end)});
    }
    return microseconds;
  };
  const auto with_mass = halts("planner.name=mass");
  CHECK(with_mass == halts("planner.name=pp-adg"));
  CHECK(static_cast<double>(with_mass.size()) / 2 == Approx(200).margin(45));
}

TEST_CASE("plans take effect after the planning latency, and robots keep moving meanwhile") {
  const std::string planner = any_planner();
  CAPTURE(planner);
  const auto actions =
      run_without_failures(Sandbox().load_with_tasks("R" + std::string(60, '.'), {"60"},
                                                     {planner, "execution.planning_latency=2"}))
          .actions();
  REQUIRE_FALSE(actions.empty());
  CHECK(actions[0].start == 2);
  CHECK(actions[0].end == Approx(36).margin(1e-5));
}

TEST_CASE("a planner that is slower than its period is called less often") {
  CHECK(run_checked(Sandbox().load("R.S.P\n", {"execution.planning_latency=8", "duration=80"}))
            .metrics.episode_seconds.size() == 10);
  LoadedConfig measured = Sandbox().load("R.S.P\n", {"execution.planning_latency=measured", "duration=80"});
  CHECK_THAT(measured.warnings.at(0), has_text("not repeatable"));
  CHECK(run_checked(measured).metrics.goals > 6);
}

TEST_CASE("the tasks of a robot that is out for good go to another, which drives round it") {
  const std::string planner = any_planner();
  const std::string assigner = GENERATE("nearest", "round-robin");
  CAPTURE(planner, assigner);
  const Finished run = run_without_failures(
      Sandbox().load_with_tasks("R........\n.@@@@@@@.\nR........\n", {"8", "26", "0", "18", "8", "26"},
                                {planner, "tasks.assigner=" + assigner, "tasks.look_ahead=2",
                                 scripted(R"({"robot": 0, "at": 2, "for": "good"})")}));
  CHECK(run.metrics.robots[1].goals == 6);
  CHECK(run.metrics.tasks_abandoned == 0);
  CHECK(run.metrics.robots[0].halted >= 296 * kSecond);
}

TEST_CASE("a robot that is out for good with a shelf keeps it, and the others work on") {
  const std::string planner = any_planner();
  const std::string assigner = GENERATE("nearest", "round-robin");
  const int serves_first = GENERATE(0, 1);
  CAPTURE(planner, assigner, serves_first);
  const auto run_with_halt_at = [&](double time, int duration) {
    return run_without_failures(
        Sandbox().load("R..R..R\n.......\n.SS.SS.\n.......\n.......\n.P...P.\n",
                       {planner, "tasks.assigner=" + assigner, fmt::format("duration={}", duration),
                        scripted(fmt::format(R"({{"robot": 1, "at": {}, "for": "good"}})", time))}));
  };
  const auto own_goals = [](const Finished& run) {
    std::vector<TraceAction> goals = run.actions();
    std::erase_if(
        goals, [](const TraceAction& action) { return action.robot != 1 || !is_goal_action(action.kind); });
    return goals;
  };
  // It drops out just after its first attach, or after its first serve.
  const Finished run =
      run_with_halt_at(own_goals(run_with_halt_at(1000, 100)).at(serves_first).end + 0.1, 800);
  const Metrics& metrics = run.metrics;
  const std::vector<TraceAction> goals = own_goals(run);
  REQUIRE(std::ssize(goals) == 1 + serves_first);
  CHECK(metrics.tasks_abandoned >= 1);
  for (const TraceAction& action : run.actions()) {
    if (action.kind == ActionKind::attach && action.start > goals[0].start)
      CHECK(action.shelf != goals[0].shelf);
  }
  CHECK(metrics.stalls.empty());
  CHECK(metrics.last_quarter_ratio() > 0.6);
  CHECK(metrics.task_times.size() > 15);
}

constexpr const char* kStationBehindRobot = "P@.S.S..\nR@......\n........\n.R.....P\n";

TEST_CASE("a task that is given up frees its shelf") {
  for (int seed = 0; seed < 8; ++seed) {
    const Metrics metrics =
        run_without_failures(
            Sandbox().load(kStationBehindRobot,
                           {"planner.name=pp-adg", "duration=600", fmt::format("seed={}", seed),
                            scripted(R"({"robot": 0, "at": 0.1, "for": "good"})")}))
            .metrics;
    CHECK(metrics.goals > 30);
  }
}

TEST_CASE("a task that is given up leaves the previous plan, though the planner fails just then") {
  struct FailsAfterFirst final : Planner {
    Owned<Planner> planner;
    [[nodiscard]] PlanTiming timing() const override { return planner->abilities().timing; }
    Outcome plan(const Episode& episode) override {
      return episode.now == 0 ? planner->plan(episode) : Outcome::failure("no");
    }
  };
  LoadedConfig config = Sandbox().load_with_tasks(kStationBehindRobot, {"0", "30,0"},
                                                  {"planner.name=pp-adg", "planner.period=1", "duration=60",
                                                   scripted(R"({"robot": 0, "at": 0.1, "for": "good"})")});
  auto failing = std::make_unique<FailsAfterFirst>();
  failing->planner = std::move(config.planner);
  config.planner = std::move(failing);
  const Metrics metrics = run_checked(config).metrics;
  CHECK(metrics.robots[1].driving > 0);
  CHECK(metrics.goals == 0);
  CHECK(metrics.task_times.empty());
  CHECK(metrics.tasks_abandoned == 2);
}

TEST_CASE("previous plans stay in time order when a halt comes during the latency") {
  struct CountsDisorder final : Planner {
    Owned<Planner> planner;
    int* disordered = nullptr;
    [[nodiscard]] PlanTiming timing() const override { return planner->abilities().timing; }
    Outcome plan(const Episode& episode) override {
      for (const RobotState& robot : episode.robots)
        *disordered += std::ranges::is_sorted(robot.previous, {}, &Action::start) ? 0 : 1;
      return planner->plan(episode);
    }
  };
  LoadedConfig config =
      Sandbox().load("R..........R\n............\nR..........R\n",
                     {"planner.name=pp-adg", "robots.max_speed=3", "execution.planning_latency=3",
                      "execution.delays.rate=0.1", "execution.delays.max=12"});
  auto counter = std::make_unique<CountsDisorder>();
  int disordered = 0;
  counter->disordered = &disordered;
  counter->planner = std::move(config.planner);
  config.planner = std::move(counter);
  run_without_failures(std::move(config));
  CHECK(disordered == 0);
}

TEST_CASE("every planner survives halts and latency in random warehouses") {
  const std::string planner = GENERATE(
      as<std::string>(), planner_setting("mass"), planner_setting("mass-lns"), planner_setting("sipp-ip"),
      planner_setting("pp-adg"), planner_setting("pibt-adg"), "planner.speed_solver=exact");
  for (int seed = 0; seed < 9; ++seed) {
    CAPTURE(planner, seed);
    RandomWarehouse warehouse(100 + seed);
    warehouse.settings.insert(warehouse.settings.begin(), planner);
    warehouse.settings.insert(
        warehouse.settings.end(),
        {"duration=1000", fmt::format("execution.planning_latency={}", std::array{0.0, 1.5, 3.0}[seed / 3]),
         fmt::format("execution.delays.rate={}", std::array{0.001, 0.01, 0.05}[seed % 3])});
    const Finished run = run_without_failures(Sandbox().load(warehouse.layout, warehouse.settings));
    const Metrics& metrics = run.metrics;
    CAPTURE(metrics.goals);
    CHECK(run.longest_lull() < 45);
    CHECK(metrics.last_quarter_ratio() > 0.8);
    CHECK(metrics.stalls.empty());
    for (const auto& robot : metrics.robots) {
      CHECK(robot.driving + robot.turning + robot.waiting + robot.at_goals + robot.halted == 1000 * kSecond);
    }
  }
}

TEST_CASE("bad delays are refused, and good ones survive in the resolved config") {
  const Sandbox sandbox;
  CHECK_THROWS_WITH(sandbox.load("R.\n", {scripted(R"({"robot": 1, "at": 0, "for": 1})")}),
                    has_text("execution.delays.scripted[0].robot: expected a number from 0 to 0"));
  CHECK_THROWS_WITH(sandbox.load("R.\n", {scripted(R"({"robot": 0, "at": 0, "fro": 1})")}),
                    has_text(R"(did you mean "for"?)"));
  CHECK_THROWS_WITH(sandbox.load("R.\n", {"execution.planning_latency=slow"}),
                    has_text(R"(a number or "measured")"));
  CHECK_THROWS_WITH(sandbox.load("R.\n", {"execution.delays.max=0.5"}), has_text("less than the \"min\""));
  const Json resolved = sandbox.load("R.\n", {scripted(R"({"robot": 0, "at": 1, "for": "good"})")}).resolved;
  CHECK(load_config(resolved, "c.json", builtin_registry()).scenario.delays.scripted.at(0).duration ==
        kForever);
}

}  // namespace
}  // namespace kinofleet
