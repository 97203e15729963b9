// Batteries and chargers in runs. Every trace here also passes the check that recomputes the levels.

#include <sstream>

#include <fmt/core.h>

#include "kinofleet/scenarios/generator.hpp"
#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kYard = "C@@@@C\n......\n.SS.S.\n......\nRRR.P.\n";
constexpr std::array kAllPlanners = {"mass", "pp-adg", "pibt-adg", "sipp-ip", "mass-lns"};

BatteryTally batteries_of(const Finished& run) { return run.metrics.battery.value_or(BatteryTally{}); }

std::vector<TraceAction> charges_of(const Finished& run) {
  std::vector<TraceAction> actions = run.actions();
  std::erase_if(actions, [](const TraceAction& action) { return action.kind != ActionKind::charge; });
  return actions;
}

std::string quick_planner(const std::string& name) {
  return fmt::format(R"(planner={{"name": "{}", "budget": 100, "window": 20}})", name);
}

TEST_CASE("a gauge draws by what the robot does, and charges only where it is plugged in, until it is full") {
  const Battery battery{.capacity = 10, .standing = 36, .driving = 360, .loaded = 720, .charging = 3600};
  Gauge gauge(battery, {0}, 8);
  gauge.add({ActionKind::move, 10 * kSecond, 20 * kSecond, {1}});
  CHECK(gauge.level() == Approx(8 - 0.1 - 1));
  gauge.add({ActionKind::attach, 20 * kSecond, 30 * kSecond, {1}});
  gauge.add({ActionKind::turn, 30 * kSecond, 35 * kSecond, {1}});
  CHECK(gauge.level() == Approx(5.8));
  gauge.plug_in(2);
  gauge.rest_until(45 * kSecond);
  CHECK(gauge.take_charges().empty());
  gauge.plug_in(1);
  gauge.rest_until(47 * kSecond);
  gauge.rest_until(100 * kSecond);
  CHECK(gauge.take_charges() == Plan{{ActionKind::charge, 45 * kSecond, from_seconds(49.3), {1}}});
  CHECK(gauge.level() == Approx(10 - 0.507));
  CHECK(gauge.lowest() == Approx(5.7));
  CHECK(gauge.drawn() == Approx(2.3 + 0.507));
}

TEST_CASE_METHOD(Sandbox, "batteries that never run low change nothing that robots do") {
  const std::string planner = quick_planner(GENERATE("mass", "pp-adg"));
  const auto actions = [&](std::vector<std::string> settings) {
    settings.insert(settings.end(), {planner, "duration=300", "tasks.kind=random"});
    const std::string trace = run_checked(load(kYard, settings)).trace;
    return trace.substr(trace.find('\n'));
  };
  CHECK(actions({"battery.capacity=10000"}) == actions({}));
}

TEST_CASE_METHOD(Sandbox,
                 "a robot charges between tasks, from below go_at to leave_at, and that is no goal") {
  const std::string planner = GENERATE(from_range(kAllPlanners));
  CAPTURE(planner);
  LoadedConfig config = load("C...........\n", {quick_planner(planner), "robots.count=1", "duration=6000",
                                                R"(battery={"capacity": 60, "charging": 600})"});
  const Finished run = run_checked(config);
  const Power power = config.scenario.power.value_or(Power{});
  double level = power.levels.at(0);
  double since = 0;
  int visits = 0;
  int charges = 0;
  for (const TraceAction& action : run.actions()) {
    level -= 20 * (action.start - std::exchange(since, action.end)) / 3600;
    const double before = level;
    level -= power.battery.draw(action.kind, false) * (action.end - action.start) / 3600;
    visits += action.kind == ActionKind::visit && action.end <= 6000 ? 1 : 0;
    if (action.kind != ActionKind::charge || action.end == 6000) continue;
    ++charges;
    CHECK(before == Approx(17.5).margin(0.6));
    CHECK(level == Approx(48).margin(0.6));
  }
  CHECK(charges >= 3);
  CHECK(run.metrics.goals == visits);
  CHECK(run.metrics.stalls.empty());
  const double gained = watt_hours(600, run.metrics.robots[0].charging);
  CHECK(batteries_of(run).levels.at(0) == Approx(power.levels[0] + gained - batteries_of(run).watt_hours));
}

TEST_CASE_METHOD(Sandbox, "robots start at different levels between go_at and leave_at") {
  std::vector<double> levels =
      load(kYard, {"battery={}", "robots.count=5"}).scenario.power.value_or(Power{}).levels;
  std::ranges::sort(levels);
  REQUIRE(levels.size() == 5);
  for (int robot = 0; robot < 5; ++robot) CHECK(levels[robot] == Approx(210 + 60 * robot));
}

TEST_CASE_METHOD(Sandbox, "an idle robot tops up, and gives the charger to one in need, the emptiest first") {
  LoadedConfig config = load_with_tasks("C....\n.....\n.RRR.\n", {}, {"battery={}", "duration=900"});
  // Standing takes the last two below go_at after 90 s and 180 s.
  Power& power = config.scenario.power.emplace(Power{{}, {0}, {179, 180.5, 181}});
  power.battery.leave_at = 0.35;
  const std::vector<TraceAction> charges = charges_of(run_checked(config));
  std::vector<int> turns;
  for (const TraceAction& charge : charges) {
    if (turns.empty() || turns.back() != charge.robot) turns.push_back(charge.robot);
  }
  // Each gets enough, and then the one that is emptiest by now tops up.
  CHECK(turns == std::vector{0, 1, 2, 0});
  CHECK(charges.back().end == 900);

  config = load_with_tasks("C....\n.....\n.RR..\n", {}, {"battery={}", "duration=400"});
  config.scenario.power = {{}, {0}, {180.6, 181}};
  const std::vector<TraceAction> cut_short = charges_of(run_checked(config));
  REQUIRE(cut_short.size() == 2);
  CHECK(cut_short[0].end == Approx(180).margin(10));
  CHECK(cut_short[1].robot == 1);
}

TEST_CASE_METHOD(
    Sandbox, "a task that would leave too little is done after a charge, and an endless one is given up") {
  const std::string corridor = "CR" + std::string(198, '.') + "\n";
  const auto run = [&](int capacity) {
    return run_checked(load_with_tasks(corridor, {"199", "5"},
                                       {fmt::format("battery.capacity={}", capacity), "duration=900"}));
  };
  const Finished done = run(14);
  CHECK(done.metrics.task_times.size() == 2);
  CHECK(batteries_of(done).flat.empty());
  CHECK(charges_of(done).at(0).start < 10);
  const Finished given_up = run(5);
  CHECK(batteries_of(given_up).tasks_too_long == 1);
  CHECK(given_up.metrics.task_times.size() == 1);
  CHECK(batteries_of(given_up).flat.empty());
}

TEST_CASE_METHOD(Sandbox, "a shelf that could give for ever leaves its station in time to charge") {
  const Finished run = run_checked(
      load("CR.S.P\n", {R"(orders={"skus": 1, "capacity": 9000})", "battery.capacity=8", "duration=4000"}));
  CHECK(batteries_of(run).flat.empty());
  CHECK(run.metrics.task_times.size() >= 3);
}

TEST_CASE_METHOD(Sandbox, "robots that run flat stop before they would, whatever they are doing") {
  const int seed = GENERATE(range(0, 20));
  const std::vector<std::string> settings = {
      quick_planner(kAllPlanners[seed % 5]),
      fmt::format("seed={}", seed),
      "duration=1500",
      "robots.count=6",
      std::array{"tasks.kind=random", "tasks.serve=40", R"(orders={"skus": 3})",
                 "execution.delays.rate=0.05"}[seed / 5],
      R"(battery={"capacity": 12, "standing": 90, "charging": 20, "chargers": 1})"};
  CAPTURE(settings);
  const Finished run = run_checked(load(kYard, settings));
  CHECK(batteries_of(run).flat.size() >= 4);
  CHECK(run.metrics.failed_episodes == 0);
  for (const BatteryTally::Flat& flat : batteries_of(run).flat) {
    CHECK(run.metrics.robots[flat.robot].halted > 0);
    CHECK(batteries_of(run).levels[flat.robot] == 0);
  }
}

TEST_CASE_METHOD(Sandbox, "a run says when, where and why a robot ran flat, and warns of too little power") {
  write("f.layout", "R..\n");
  REQUIRE(shell("kinofleet run f.layout --out o --set battery.capacity=2 --set duration=500").status == 0);
  const Json result = json("o/result.json");
  CHECK_THAT(result["warnings"][0], has_text("a battery lasts 72 s of the run's 500 s"));
  CHECK_THAT(result["warnings"].dump(), has_text("robot 0 ran flat at"));
  CHECK(result["battery"]["flat_robots"][0]["cause"] == "the floor has no charger");
  CHECK(result["battery"]["watt_hours"] == Approx(2));
  CHECK(result["battery"]["lowest"] == 0);
  CHECK(load("R..\n", {"battery={}"}).warnings.empty());
  CHECK(load(kYard, {"battery={}"}).warnings.empty());
  CHECK_THAT(load(kYard, {"battery.charging=25"}).warnings.at(0),
             has_text("they give 50 W, and 3 robots on the move draw 62 W"));
}

TEST_CASE_METHOD(Sandbox, "a battery section that cannot work is refused") {
  CHECK_THROWS_WITH(load(kYard, {"battery.go_at=0.9"}), has_text("leave_at, 0.8, must be above go_at, 0.9"));
  CHECK_THROWS_WITH(load(kYard, {"battery.chargers=3"}), has_text("has only 2 chargers"));
  CHECK_THROWS_WITH(load("R..@C\n", {"battery={}"}), has_text("cannot reach the charger at [4, 0]"));
}

TEST_CASE("the check of a trace recomputes battery levels") {
  const auto fault = [](const std::string& chargers, double charge_end) {
    std::istringstream trace(fmt::format(
        R"({{"format": "kinofleet-trace", "version": 1, "cell_size": 1, "map": [".."], "chargers": [{}], )"
        R"("limits": {{"max_speed": 2, "acceleration": 1, "deceleration": 1, "turn_90": 1, "turn_180": 2}}, )"
        R"("battery": {{"capacity": 3, "standing": 0, "driving": 3600, "loaded": 0, "charging": 3600}}, )"
        R"("robots": [{{"at": [0, 0], "heading": "E", "charge": 1}}]}}
{{"robot": 0, "do": "charge", "start": 0, "end": {}}}
{{"robot": 0, "do": "move", "start": 9, "to": [1, 0], "phases": [[1, 1], [1, -1]]}}
{{"robot": 0, "do": "turn", "start": 11, "end": 12, "to": "S"}}
{{"do": "end", "time": 20, "goals": 0}})",
        chargers, charge_end));
    return check_trace(trace, "t").fault.value_or("");
  };
  CHECK(fault("[0, 0]", 2).empty());
  CHECK_THAT(fault("[0, 0]", 1.9), has_text("turn: its battery is flat"));
  CHECK_THAT(fault("[1, 0]", 2), has_text("there is no charger here"));
}

TEST_CASE_METHOD(Sandbox,
                 "with small batteries, enough chargers and halts, no robot runs flat, starves or jams") {
  const int seed = GENERATE(range(0, runs_from("KINOFLEET_BATTERY_RUNS", 15)));
  Random random(seed, Stream::batteries);
  // Chargers in niches, at the end of a dead end, side by side, and in the only way round.
  const std::array<std::string, 5> floors = {kYard, "C@@@@@\n.@@@@C\n.RRR..\n.SS.S.\n......\n@P@@I@\n",
                                             "CCRRR\n.....\n.SSS.\n.....\n..P..\n",
                                             "RRR..\nC@@S.\n.SS@C\n..P..\n",
                                             generate_layout({.block_columns = 5,
                                                              .block_rows = 1,
                                                              .stations = 2,
                                                              .robots = 8,
                                                              .one_way = true,
                                                              .queue = 3,
                                                              .chargers = 4})};
  const std::string& layout = floors[(seed + seed / 5) % 5];
  const std::vector<std::string> settings = {
      quick_planner(kAllPlanners[seed % 5]),
      fmt::format("seed={}", seed),
      "duration=2000",
      std::array{
          "tasks.kind=random", "tasks.assigner=round-robin", "tasks.storage=random",
          R"(orders={"skus": 500, "pick": 3, "capacity": 2000, "slots": 2, "backlog": 6})"}[random.below(4)],
      fmt::format(R"(battery={{"capacity": {}, "charging": {}}})", 12 + random.below(12),
                  400 + random.below(1200)),
      fmt::format("execution.delays.rate={}", random.between(0.002, 0.03)),
      fmt::format("execution.planning_latency={}", random.below(2) * random.below(3))};
  CAPTURE(layout, settings);
  const Finished run = run_checked(load(layout, settings));
  CHECK(batteries_of(run).flat.empty());
  CHECK(batteries_of(run).tasks_too_long == 0);
  CHECK(run.metrics.stalls.empty());
  CHECK(run.metrics.failed_episodes == 0);
  for (const Metrics::Robot& robot : run.metrics.robots) {
    CHECK(robot.charging > 0);
    // With so few shelves, the rules for orders leave some robots without work.
    if (!run.metrics.orders) CHECK(robot.longest_without_goal < 300 * kSecond);
  }
  CHECK(run.longest_lull() < 45);
  CHECK(run.metrics.last_quarter_ratio() > 0.8);
}

}  // namespace
}  // namespace kinofleet
