// Kinds of robot, and headings at the start.

#include <fmt/core.h>

#include "kinofleet/sim/simulation/free_flow.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "support/random_cases.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

const std::string kSlowAndFast =
    R"(robots.kinds=[{"name": "slow", "count": 1, "max_speed": 0.5, "turn_90": 2}, {"name": "fast", "count": 1, "acceleration": 1}])";

std::vector<int> counts_of(const LoadedConfig& config) {
  std::vector<int> counts;
  for (const Json& kind : config.resolved["robots"]["kinds"]) counts.push_back(kind["count"]);
  return counts;
}

TEST_CASE("two kinds with equal limits move as no kinds do") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg");
  const auto robots = [&](const std::string& kinds) {
    Json result = Simulation(source_path("configs/fulfilment.json"),
                             {"planner.name=" + planner, "duration=200", "robots.count=8", kinds})
                      .finish();
    for (Json& robot : result["robots"]) robot.erase("kind");
    return result["robots"];
  };
  CHECK(robots(R"(robots.kinds=[{"name": "a", "count": 3}, {"name": "b", "count": 5, "max_speed": 1.5}])") ==
        robots("robots.kinds=[]"));
}

TEST_CASE("each robot drives and turns by its own limits") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg");
  CAPTURE(planner);
  LoadedConfig config =
      Sandbox().load_with_tasks("R............\n.@@@@@@@@@@@.\nR............\n", {"12", "38"},
                                {kSlowAndFast, "planner.name=" + planner, "planner.window=100",
                                 "planner.guidance=0", "robots.heading=N"});
  const Finished run = run_checked(config);
  std::array<double, 2> arrivals{};
  for (const TraceAction& action : run.actions()) {
    if (action.kind == ActionKind::move && arrivals[action.robot] == 0) arrivals[action.robot] = action.end;
  }
  CHECK(arrivals[0] == Approx(2 + 12 / 0.5 + 1));
  CHECK(arrivals[1] == Approx(1 + 12 / 2.0 + 1 + 2));
  CHECK(free_flow_goals(config.scenario, 20 * kSecond) == 1);
}

TEST_CASE("a fast robot that is further away gets the task") {
  const Finished run = run_checked(Sandbox().load_with_tasks(
      "R.....................R\n.......................\n", {"8"}, {kSlowAndFast, "tasks.assigner=nearest"}));
  CHECK(run.metrics.robots[1].goals == 1);
}

TEST_CASE("a fleet of half slow and half fast robots lies between the pure fleets") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg");
  CAPTURE(planner);
  const auto run = [&](int slow) {
    return Simulation(source_path("configs/sparse.json"),
                      {"planner.name=" + planner, "duration=400", kSlowAndFast,
                       fmt::format("robots.kinds.slow.count={}", slow),
                       fmt::format("robots.kinds.fast.count={}", 8 - slow)})
        .finish();
  };
  const Json mixed = run(4);
  CHECK(mixed["goals"] > run(8)["goals"]);
  CHECK(mixed["goals"] < run(0)["goals"]);
  CHECK(mixed["kinds"][0]["name"] == "slow");
  CHECK(mixed["kinds"][0]["goals"] < mixed["kinds"][1]["goals"]);
  CHECK(mixed["kinds"][0]["goals"].get<int>() + mixed["kinds"][1]["goals"].get<int>() == mixed["goals"]);
  CHECK(mixed["failed_episodes"] == 0);
}

TEST_CASE("robots.count keeps the proportions, and a kind's count leaves the others alone") {
  const Sandbox box;
  const std::string floor = "R" + std::string(60, '.') + "\n";
  const std::string kinds =
      R"(robots.kinds=[{"name": "v1.5", "count": 10}, {"name": "b", "count": 5}, {"name": "c", "count": 0}])";
  CHECK(counts_of(box.load(floor, {kinds})) == std::vector{10, 5, 0});
  CHECK(counts_of(box.load(floor, {kinds, "robots.count=30"})) == std::vector{20, 10, 0});
  CHECK(counts_of(box.load(floor, {kinds, "robots.count=30", "robots.kinds.v1.5.count=3"})) ==
        std::vector{3, 10, 0});
  std::vector<int> smaller = {0, 0, 0};
  for (int count = 1; count < 40; ++count) {
    const std::vector<int> counts =
        counts_of(box.load(floor, {kinds, fmt::format("robots.count={}", count)}));
    CHECK(std::ranges::equal(counts, std::exchange(smaller, counts), std::greater_equal()));
    CHECK(std::abs(counts[0] - count * 2.0 / 3) < 1);
  }
}

TEST_CASE("what a kind leaves out comes from robots and battery, and its resolved config means the same") {
  const Sandbox box;
  const LoadedConfig config =
      box.load("RRR..C\n.S..P.\n", {R"(robots={"turn_90": 3, "loaded": {"max_speed": 1.2}, "kinds": [
      {"name": "a", "count": 1}, {"name": "b", "count": 1, "max_speed": 1, "acceleration": 2, "battery": {"capacity": 300}},
      {"name": "c", "count": 1, "max_speed": 4, "loaded": {"turn_90": 5}}]})",
                                    "battery.standing=5"});
  const World& world = *config.scenario.world;
  const auto loaded = [&](int robot) {
    return world.kinematics(true, world.fleet().model_of(robot)).limits();
  };
  CHECK(loaded(0).max_speed == Approx(1.2));
  CHECK(loaded(1) == Limits{1, 2, 0.5, 3, 1.8});
  CHECK(loaded(2).max_speed == Approx(1.2));
  CHECK(loaded(2).turn_90 == 5);
  const Power power = config.scenario.power.value_or(Power{});
  CHECK(power.of(0) == Battery{600, 5});
  CHECK(power.of(1) == Battery{300, 5});
  CHECK(power.levels[1] < 300);
  const LoadedConfig again = load_config(config.resolved, box.path("again.json"), builtin_registry());
  CHECK(again.scenario.world->fleet() == world.fleet());
  CHECK(again.warnings.empty());
}

TEST_CASE("a task that is too long for one kind's battery is left to another kind") {
  const std::string aisle(120, '.');
  const Finished run = run_checked(Sandbox().load_with_tasks(
      "CR" + aisle + "\nCR" + aisle + "\n", {"121"},
      {R"(robots.kinds=[{"name": "small", "count": 1, "battery": {"capacity": 4}}, {"name": "large", "count": 1}])",
       "battery={}", "tasks.assigner=greedy"}));
  CHECK(run.metrics.robots[1].goals == 1);
  CHECK(run.metrics.battery.value_or(BatteryTally{}).tasks_too_long == 0);
}

TEST_CASE("tasks for a larger battery do not keep a small one from those that it can do") {
  const std::string aisle(120, '.');
  const Sandbox box;
  const std::vector<std::string> list = {"121", "243", "120", "242", "119", "241", "3", "5", "3", "5"};
  const Finished run = run_checked(box.load_with_tasks(
      "CR" + aisle + "\nCR" + aisle + "\n", list,
      {R"(robots.kinds=[{"name": "small", "count": 1, "battery": {"capacity": 4}}, {"name": "large", "count": 1}])",
       "battery={}", "tasks.assigner=greedy", "tasks.pool=10", "duration=60"}));
  CHECK(run.metrics.robots[0].goals == 4);
  CHECK(run.metrics.battery.value_or(BatteryTally{}).tasks_too_long == 0);
}

TEST_CASE("a robot that is sent on to another charger keeps the end of its last charge") {
  const std::string layout =
      "C" + std::string(58, '@') + "C\nRR" + std::string(58, '.') + "\n" + std::string(60, '.') + "\n";
  const Finished run = run_checked(Sandbox().load(
      layout,
      {R"(robots.kinds=[{"name": "small", "count": 2, "battery": {"capacity": 3}}, {"name": "large", "count": 1}])",
       R"(tasks={"kind": "random", "pool": 3, "assigner": "greedy"})", "duration=3000",
       fmt::format("seed={}", GENERATE(range(1, 9)))}));
  CHECK(run.metrics.battery.value_or(BatteryTally{}).flat.empty());
  CHECK(run.metrics.robots[0].goals > 0);
}

TEST_CASE("bad kinds and headings are refused by key") {
  const auto [setting, message] = GENERATE(table<std::string, std::string>({
      {R"(robots.kinds=[{"name": "a"}])", "robots.kinds[0].count: a kind needs a count"},
      {R"(robots.kinds=[{"count": 1}])", "robots.kinds[0].name: a kind needs a name"},
      {R"(robots.kinds=[{"name": "a", "count": 0}])", "robots.kinds: every kind has a count of 0"},
      {R"(robots.kinds=[{"name": "a", "count": 1}, {"name": "a", "count": 1}])",
       "robots.kinds[1].name: two kinds are called"},
      {"robots.kinds.slow.max_speed=0", "robots.kinds[0].max_speed: expected a number from 0.01"},
      {"robots.kinds.slow.max_sped=1", "did you mean \"max_speed\""},
      {"robots.kinds.slwo.count=1", "did you mean \"slow\""},
      {R"(robots.heading=["N"])", "robots.heading: the list has 1 headings for 2 robots"},
      {R"(robots.heading=["N", 2])", "robots.heading: that of robot 1"},
      {"robots.heading=up", "robots.heading: unknown value"},
      {R"(planner={"name": "external", "command": ["true"], "answers": "plans"})",
       "external has not declared"},
  }));
  CHECK_THROWS_WITH(Sandbox().load("RR..\n", {kSlowAndFast, setting}), has_text(message));
}

TEST_CASE("headings are as given, or drawn from the seed without moving the starts") {
  const Sandbox box;
  const std::string floor = std::string(40, '.') + "\n";
  CHECK(box.load("RR.\n", {R"(robots.heading=["N", "w"])"}).scenario.starts ==
        std::vector<Pose>{{0, kNorth}, {1, kWest}});
  const auto drawn = box.load(floor, {"robots.count=30", "robots.heading=random"}).scenario.starts;
  CHECK(std::ranges::equal(drawn, box.load(floor, {"robots.count=30"}).scenario.starts, {}, &Pose::cell,
                           &Pose::cell));
  for (const Heading way : kHeadings) CHECK(std::ranges::count(drawn, way, &Pose::heading) > 0);
}

TEST_CASE("solve takes headings, kinds and zones") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip");
  const Sandbox box;
  box.write("a.map", "type octile\nheight 2\nwidth 5\nmap\n.....\n.....\n");
  box.write("a.scen", "version 1\n0\ta.map\t5\t2\t0\t0\t4\t0\t4\n0\ta.map\t5\t2\t4\t1\t0\t1\t4\n");
  const Exit exit = box.shell(fmt::format(
      R"(kinofleet solve --map a.map --scen a.scen --agents 2 --out o --set planner.name={} --set '{}' )"
      R"(--set 'robots.heading=["S", "W"]' --set 'zones=[{{"area": [0, 1, 4, 1], "max_speed": 1}}]' && kinofleet check o/trace.jsonl)",
      planner, kSlowAndFast));
  REQUIRE(exit.status == 0);
  CHECK(box.json("o/result.json")["arrival_times"] == Json{2 + 4 / 0.5 + 1, 4 + 0.5 + 1});
  CHECK(box.json("o/result.json")["relative_cost"] == 1);
}

TEST_CASE("a planner of an earlier release drives a mixed fleet through zones, and is told of both") {
  const Sandbox box;
  const Reported run = box.run_case(
      "mixed-fleet",
      {"robots.count=4", "duration=300", "map=" + source_path("scenarios/layouts/two-way.layout").string(),
       "planner=" +
           Json{{"name", "external"},
                {"one_way", true},
                {"command",
                 {"sh", "-c", "tee heard | python3 $0", source_path("configs/examples/planner.py").string()}}}
               .dump()});
  CHECK(run.result["failed_episodes"] == 0);
  CHECK(run.result["goals"] > 10);
  CHECK_THAT(run.summary, has_text("old: 1 robots"));
  const std::string heard = box.read("heard");
  const Json floor = Json::parse(heard.substr(0, heard.find('\n')))["floor"];
  CHECK(floor["zones"][0]["max_speed"] == 0.5);
  CHECK(floor["robots"][3]["kind"] == "old");
  CHECK(floor["robots"][3]["loaded_limits"]["max_speed"] == 0.8);
}

TEST_CASE("size, what-ifs and the page work on a mixed fleet") {
  const Sandbox box;
  const std::string fleet = " mixed-fleet --set duration=200 --set planner.name=pp-adg --seeds 1 ";
  const Exit sized =
      box.shell("kinofleet size" + fleet +
                "--set robots.count=3 --need 'goals>=25' --vary robots.kinds.old.count=0..12 --out s");
  CHECK_THAT(sized.out, has_text("robots of the kind old"));
  const int old = box.json("s/sizing.json")["answer"]["robots.kinds.old.count"];
  const Json points = box.json("s/sizing.json")["points"];
  for (const int count : {old, old - 1}) {
    const Json point =
        *std::ranges::find(points, count, [](const Json& each) { return each["value"].get<int>(); });
    const int seeds = point["seeds"];
    double goals = 0;
    for (int seed = 0; seed < seeds; ++seed)
      goals += box.run_case("mixed-fleet", {"duration=200", "planner.name=pp-adg", "robots.kinds.new.count=2",
                                            fmt::format("robots.kinds.old.count={}", count),
                                            fmt::format("seed={}", point["first_seed"].get<int>() + seed)})
                   .result["goals"]
                   .get<double>();
    CHECK(point["needs"][0]["mean"].get<double>() == Approx(goals / seeds));
    CHECK((point["needs"][0]["bound"] >= 25) == (count == old));
  }
  CHECK_THAT(box.shell("kinofleet size" + fleet +
                       "--need 'goals>=1' --vary robots.count=1..4 --vary robots.kinds.old.count=1,2")
                 .err,
             has_text("cannot be varied with it"));
  CHECK_THAT(box.shell("kinofleet compare slow-robots --seeds 1 --set duration=30 --out c").out,
             has_text("old goals/s"));
  CHECK_THAT(box.read("c/summary.csv"), has_text("kinds.new.throughput_mean"));
  CHECK_THAT(box.shell("kinofleet compare slow-robots --set robots.count=9").err,
             has_text("cannot be set with it"));

  REQUIRE(box.shell("kinofleet run" + fleet + "--set robots.count=6 --what-if --report --out r").status == 0);
  const Json what_ifs = box.json("r/result.json")["what_if"];
  const Json faster = *std::ranges::find(what_ifs, "faster robots",
                                         [](const Json& each) { return each["change"].get<std::string>(); });
  CHECK(faster["set"]["robots.kinds.old.loaded.max_speed"] == 1);
  CHECK(faster["gain"] > 0.1);
  CHECK_THAT(box.read("r/report.html"), has_text("Robots: old") &&
                                            has_text("at most 0.5 m/s from [0, 22] to [36, 22]") &&
                                            has_text("◆ old"));
}

}  // namespace
}  // namespace kinofleet
