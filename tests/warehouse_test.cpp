// One-way lanes, stations, drawn times and shelves that move.

#include <numeric>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/generator.hpp"
#include "kinofleet/sim/model/topology.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/sim/simulation/free_flow.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kRing = "R>>v\n^@@v\n^<<<\n";
constexpr const char* kTwoStations = "RR......\n.SS__SS.\n.S_SS_S.\n........\nP......P\n";
constexpr const char* kQueueFloor =
    "RRRRRRRRRR..\n............\n.SSSSS.SSSS.\n.SSSSS.SSSS.\n............\n............\n@v@@@@@@^@@@\n@>>>>>"
    "P>>@@@\n";

Trip trip_number(const LoadedConfig& config, int n) {
  return config.scenario.tasks.list->trip(static_cast<TaskId>(n)).value_or(Trip{});
}

TEST_CASE("no robot enters or leaves a cell against its arrow, but it may cross sideways") {
  const LoadedConfig config = Sandbox().load("R..\n.>.\n...\n");
  const Grid& grid = config.scenario.world->grid();
  CHECK(grid.exits(4) == way_bit(kNorth) + way_bit(kEast) + way_bit(kSouth));
  CHECK(grid.free_ahead(3, kEast) == 2);
  CHECK(grid.free_ahead(5, kWest) == 0);
  CHECK(grid.free_ahead(1, kSouth) == 2);
  CHECK(grid.reversed().free_ahead(5, kWest) == 2);
}

TEST_CASE("an exits file closes ways, and its faults are named with their line") {
  const Sandbox sandbox;
  const auto load = [&](const std::string& exits) {
    sandbox.write("f.exits", exits);
    return sandbox.load("R.\n..\n", {"exits=f.exits"});
  };
  CHECK(load("24\r\n\r\n18\r\n").scenario.world->grid().is_one_way(0, kEast));
  CHECK_FALSE(load("ff\nFF\n").scenario.world->grid().has_closed_ways());
  CHECK_THROWS_WITH(load("24\n1g\n"), has_text("f.exits:2: \"g\" in column 2 is no hex digit"));
  CHECK_THROWS_WITH(load("245\n18\n"), has_text("f.exits:1: this row has 3 cells, but the map is 2 wide"));
  CHECK_THROWS_WITH(load("24\n"), has_text("all 2 rows of the map have a line: it has 1"));
  CHECK_THROWS_WITH(load("24\n18\n00\n"), has_text("f.exits:3: the map has only 2 rows"));
  CHECK_THROWS_WITH(load("20\n18\n"),
                    has_text("f.exits:1: a robot could get from [0, 0] to [1, 0], but no way leads back"));
}

TEST_CASE("a floor on which a loaded robot could not get back is refused") {
  CHECK_THROWS_WITH(Sandbox().load("RP>.\nSSSS\n"), has_text("to [2, 0], but no way leads back"));
}

TEST_CASE("both checks refuse a move against a lane, and the free-flow count goes round") {
  const Sandbox sandbox;
  LoadedConfig config =
      sandbox.load_with_tasks(kRing, {"4", "0"}, {"tasks.repeat=true", "duration=100", "planner.window=100"});
  const Standing start{{0, kSouth}};
  const Episode episode{*config.scenario.world, 0, kForever, 0, {{start, {}, start, {}, {}}}};
  const Plan plan = {{ActionKind::move, 0, 9 * kSecond, {4, kSouth}}};
  CHECK_THAT(find_plan_fault(episode, {&plan, 1}).value_or(""), has_text("the way S from [0, 0] is closed"));

  Finished run = run_checked(config);
  CHECK(free_flow_goals(config.scenario) == run.metrics.goals);
  CHECK(run.metrics.goals == 7);
  run.trace.replace(run.trace.find(R"("exits":["2)"), 11, R"("exits":["0)");
  std::istringstream trace(run.trace);
  CHECK_THAT(check_trace(trace, "t").fault.value_or(""), has_text("enters [1, 0] by a closed way"));
}

TEST_CASE("assigners go by the time to a task, not back from it") {
  // The task is one cell behind robot 1, and two ahead of robot 0.
  const Metrics metrics =
      run_checked(Sandbox().load_with_tasks("R>>Rv\n^@@@v\n^<<<<\n", {"2"}, {"tasks.assigner=nearest"}))
          .metrics;
  CHECK(metrics.robots[0].goals == 1);
}

TEST_CASE("a planner must declare that it obeys one-way lanes") {
  const Sandbox sandbox;
  const Json command = {"python3", source_path("configs/examples/planner.py").string()};
  std::vector<std::string> settings = {"planner.name=external", "planner.command=" + command.dump(),
                                       "duration=100"};
  CHECK_THROWS_WITH(sandbox.load(kRing, settings), has_text("external has not declared that it obeys them"));
  settings.emplace_back("planner.one_way=true");
  const Metrics metrics = run_checked(sandbox.load(kRing, settings)).metrics;
  CHECK(metrics.failed_episodes == 0);
  CHECK(metrics.goals >= 4);
}

TEST_CASE("one-shot problems obey one-way lanes") {
  const Sandbox sandbox;
  sandbox.write("f.layout", ">>>v\n^..v\n^<<<\n");
  sandbox.write("s.scen", "version 1\n0 m 4 3 1 0 0 0 1\n0 m 4 3 0 0 1 0 1\n0 m 4 3 2 0 1 1 1\n");
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip");
  CHECK(sandbox
            .shell("kinofleet solve --map f.layout --scen s.scen --agents 3 --out o --set planner.name=" +
                   planner + " && kinofleet check o/trace.jsonl")
            .status == 0);
}

TEST_CASE("the last resort obeys one-way lanes") {
  const Sandbox sandbox;
  sandbox.write("lazy.sh", "while read -r line; do echo '{\"paths\": [[], []]}'; done\n");
  const Metrics metrics =
      run_checked(
          sandbox.load_with_tasks(
              "RR>v\n^@@v\n^<<<\n", {"4", "0"},
              {R"(planner={"name": "external", "command": ["sh", "lazy.sh"], "rescue": true, "one_way": true})"}))
          .metrics;
  CHECK(metrics.failed_episodes == 0);
  CHECK(metrics.goals == 2);
}

TEST_CASE("no loaded robot is pushed into a lane that a robot which is out for good has made a trap of") {
  const std::string layout = generate_layout({.block_columns = 4,
                                              .block_rows = 1,
                                              .block_height = 3,
                                              .lanes = 1,
                                              .stations = 2,
                                              .robots = 12,
                                              .one_way = true,
                                              .queue = 2});
  const Metrics metrics =
      run_checked(
          Sandbox().load(layout, {"seed=126", "duration=700", "planner.name=pibt-adg",
                                  "tasks.assigner=round-robin", R"(tasks.serve={"exponential": 15})",
                                  R"(execution.delays.scripted=[{"robot": 10, "at": 78, "for": "good"}])"}))
          .metrics;
  for (const Stall& stall : metrics.stalls) CHECK(stall.recovered);
  CHECK(metrics.last_quarter_ratio() > 0.5);
}

TEST_CASE("LSMART's closed edges are obeyed, and its other weights get a warning") {
  const Sandbox sandbox;
  const auto load = [&](const std::string& weights) {
    return sandbox.load(R"({"layout": ["we"], "weight": true, )" + weights + "}", {"robots.count=1"});
  };
  CHECK_THROWS_WITH(load(R"("weights_matrix": [1,-1,-1,-1,1,1,1, -1,-1,-1,-1,1,1,1])"),
                    has_text("no way leads back"));
  CHECK(load(R"("weights_matrix": [1,-1,-1,-1,1,1,1, -1,-1,1,-1,1,1,1])").warnings.empty());
  CHECK_THAT(load(R"("weights": [100, 1])").warnings.at(0), has_text("weights are not used"));
  CHECK_THROWS_WITH(load(R"("weights_matrix": [1])"),
                    has_text("expected 7 numbers for each of 2 cells, found 1"));
}

/// A clockwise ring of 4 by 2 cells, with inducts at [0, 0] and [3, 0] and one eject station.
std::string sorting_ring(const std::string& weight = "1") {
  return "Grid size (x, "
         "y)\n4,2\nid,type,station,x,y,weight_to_NORTH,weight_to_WEST,weight_to_SOUTH,weight_to_EAST,weight_"
         "for_WAIT\n"
         "0,Induct,1,0,0,inf,inf,inf," +
         weight +
         ",1\n1,Eject,9,0,1,inf,inf,1,inf,1\n"
         "2,Travel,None,1,0,inf,inf,inf,1,1\n3,Eject,9,1,1,inf,1,inf,inf,1\n"
         "4,Travel,None,2,0,inf,inf,inf,1,1\n5,Travel,None,2,1,inf,1,inf,inf,1\n"
         "6,Induct,2,3,0,1,inf,inf,inf,1\n7,Travel,None,3,1,inf,1,inf,inf,1\n";
}

TEST_CASE("a sorting centre sends robots by turns to the least busy near induct and to an eject") {
  const Sandbox sandbox;
  LoadedConfig config = sandbox.load(sorting_ring(), {"robots.count=2", "duration=200"});
  CHECK(config.warnings.empty());
  CHECK(config.scenario.world->grid().is_one_way(3, kSouth));
  CHECK(trip_number(config, 1).goals.at(0).cell >= 4);
  CHECK(trip_number(config, 2).goals.at(0).cell >= 4);
  const auto list = config.scenario.tasks.list->copy();
  TaskList& source = *list;
  std::array trips = {trip_number(config, 0), trip_number(config, 3), trip_number(config, 4)};
  for (Trip& trip : trips) source.start(trip, *config.scenario.world, 4);
  CHECK(std::array{trips[0].goals[0].cell, trips[1].goals[0].cell, trips[2].goals[0].cell} ==
        std::array{0, 3, 0});
  for (const Trip& trip : trips) source.end(trip);
  CHECK(run_checked(config).metrics.goals >= 20);
  CHECK_FALSE(free_flow_goals(config.scenario));
  CHECK_THAT(sandbox.load(sorting_ring("2.5"), {"robots.count=1"}).warnings.at(0),
             has_text(":4: its weights are not used"));
  CHECK_THROWS_WITH(sandbox.load(sorting_ring("x")), has_text(":4: a weight must be a number"));
}

TEST_CASE("stations have names, times and shares of their own") {
  const Sandbox sandbox;
  const std::string stations = R"(stations=[{"at": [7, 4], "name": "Pack 1", "serve": 12, "share": 3}])";
  const LoadedConfig config = sandbox.load(kTwoStations, {stations});
  int second = 0;
  for (int n = 0; n < 4000; ++n) {
    const Goal serve = trip_number(config, n).goals.at(1);
    second += serve.cell == 39 ? 1 : 0;
    REQUIRE(serve.duration == (serve.cell == 39 ? 12 : 5) * kSecond);
  }
  CHECK(second == Approx(3000).margin(100));
  REQUIRE(sandbox.shell("kinofleet run floor.layout --out o --set '" + stations + "'").status == 0);
  const Json result = sandbox.json("o/result.json");
  CHECK(result["stations"][1]["name"] == "Pack 1");
  CHECK(result["stations"][1]["utilisation"].get<double>() ==
        Approx(result["stations"][1]["served"].get<double>() * 0.012).margin(0.012));
  CHECK(load_config(result["config"], sandbox.path("again"), builtin_registry()).resolved ==
        result["config"]);
}

TEST_CASE("bad stations and times are refused by their key") {
  const auto [setting, message] = GENERATE(table<std::string, std::string>({
      {R"(stations=[{"at": [4, 7]}])", "no station at [4, 7]; it would fit with x and y swapped"},
      {R"(stations=[{"name": "a"}])", "stations[0].at: expected [x, y]"},
      {R"(stations=[{"at": [0, 4]}, {"at": [0, 4]}])",
       "stations[1].at: the station at [0, 4] is listed twice"},
      {R"(stations=[{"at": [0, 4], "name": "a"}, {"at": [7, 4], "name": "a"}])", "another station is called"},
      {R"(stations=[{"at": [0, 4], "share": 0}, {"at": [7, 4], "share": 0}])", "no station has a share"},
      {R"(stations=[{"at": [0, 4], "shar": 1}])", "did you mean \"share\""},
      {R"(tasks.serve={"uniform": [9, 3]})", "tasks.serve.uniform: the least, 9, is above the most, 3"},
      {R"(tasks.serve={"normal": [9, 3]})", "tasks.serve.normal: unknown key"},
      {R"(tasks.serve={})", "expected one of uniform"},
      {R"(tasks.visit={"lognormal": [0, 1]})", "the mean must be"},
      {R"(tasks.attach={"exponential": -1})", "tasks.attach.exponential: expected a number from 0"},
      {"tasks.storage=near", "did you mean \"nearest\""},
  }));
  CHECK_THROWS_WITH(Sandbox().load(kTwoStations, {setting}), has_text(message));
}

TEST_CASE("drawn times have the mean and spread asked for, and leave the tasks alone") {
  const auto [shape, deviation] =
      GENERATE(table<std::string, double>({{R"({"uniform": [3, 9]})", std::sqrt(3.0)},
                                           {R"({"exponential": 6})", 6},
                                           {R"({"lognormal": [6, 2]})", 2}}));
  const Sandbox sandbox;
  const LoadedConfig config = sandbox.load(kTwoStations, {"tasks.serve=" + shape});
  const LoadedConfig fixed = sandbox.load(kTwoStations);
  constexpr int kDraws = 10'000;
  double sum = 0;
  double squares = 0;
  for (int n = 0; n < kDraws; ++n) {
    const double seconds = to_seconds(trip_number(config, n).goals.at(1).duration);
    sum += seconds;
    squares += (seconds - 6) * (seconds - 6);
  }
  CHECK(sum / kDraws == Approx(6).epsilon(0.03));
  CHECK(std::sqrt(squares / kDraws) == Approx(deviation).epsilon(0.05));
  for (int n = 0; n < 20; ++n) CHECK(trip_number(config, n).shelf == trip_number(fixed, n).shelf);
}

TEST_CASE("a queue lane keeps its station at 95% of its ceiling, and does not spill into the aisles") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg");
  CAPTURE(planner);
  LoadedConfig config = Sandbox().load(
      kQueueFloor, {"planner.name=" + planner, "planner.budget=1000", "tasks.serve=20", "duration=1000"});
  const std::vector<Cell>& lane = config.scenario.tasks.stations.at(0).queue;
  CHECK(lane == std::vector<Cell>{89, 88, 87, 86, 85, 73});
  const Finished run = run_checked(config);
  std::vector<double> starts;
  for (const TraceAction& action : run.actions()) {
    if (action.kind == ActionKind::serve) starts.push_back(action.start);
  }
  // One robot needs 2 s to clear the cell, and the next 2 s to brake into it.
  CHECK((starts.back() - starts[0]) / static_cast<double>(starts.size() - 1) <= 24 / 0.95);
  const std::vector<Time>& waiting = run.metrics.waiting_by_cell;
  Time in_lane = 0;
  for (const Cell cell : lane) in_lane += waiting[cell];
  CHECK(in_lane > 2200 * kSecond);
  CHECK(std::reduce(waiting.begin() + 48, waiting.begin() + 72) < in_lane / 10);
  CHECK(run.metrics.stations.at(90).queueing >= in_lane);
  CHECK(run.metrics.stalls.empty());
}

TEST_CASE("storage rules move shelves, with every planner, halts and a robot that drops out") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg");
  const std::string rule = GENERATE("nearest", "random");
  CAPTURE(planner, rule);
  LoadedConfig config = Sandbox().load(
      kTwoStations,
      {"planner.name=" + planner, "planner.budget=1000", "robots.count=5", "tasks.storage=" + rule,
       "duration=600",
       R"(execution.delays={"rate": 0.01, "scripted": [{"robot": 0, "at": 300, "for": "good"}]})"});
  const Metrics metrics = run_checked(config).metrics;
  CHECK(metrics.failed_episodes == 0);
  CHECK(metrics.task_times.size() >= 15);
  CHECK(metrics.shelves != config.scenario.tasks.shelves);
  CHECK(std::set(metrics.shelves.begin(), metrics.shelves.end()).size() == metrics.shelves.size());
}

TEST_CASE("a shelf whose station is dropped from its trip may still enter its new cell") {
  const std::vector<Goal> goals = {{ActionKind::attach, 3}, {ActionKind::detach, 7}};
  CHECK(Load().after(goals) == Load{true, 7});
}

TEST_CASE("nearest storage goes by travel time, and a user's rule is asked and checked") {
  const Sandbox sandbox;
  const char* const layout = "S@_@_\nR....\n@@@@.\n@@P..\n";
  CHECK(run_checked(sandbox.load(layout, {"tasks.storage=nearest", "duration=100"})).metrics.shelves ==
        std::vector<Cell>{4});

  struct Numbered final : StorageRule {
    explicit Numbered(int number) : choice(number) {}
    int choose(const StorageOffer&) override { return choice; }
    int choice;
  };
  const auto shelves = [&](int choice) {
    Registry registry = builtin_registry();
    registry.storage_rules["mine"] = [&](const Options&) { return std::make_unique<Numbered>(choice); };
    const Json config =
        Json::parse(R"({"map": "floor.layout", "duration": 45, "tasks": {"storage": "mine"}})");
    return run_checked(load_config(config, sandbox.path("c"), registry)).metrics.shelves;
  };
  CHECK(shelves(1) == std::vector<Cell>{2});
  CHECK_THROWS_WITH(shelves(3), has_text("not on offer"));
}

TEST_CASE("generate makes one-way aisles, queue lanes and empty storage") {
  CHECK(Sandbox()
            .shell("kinofleet generate --blocks 2x2 --block-size 2x1 --lanes 1 --stations 1 --robots 1 "
                   "--one-way --queue 3")
            .out == "...R...\n.......\nvSS^SSv\n>>>>>>>\nvSS^SSv\n.......\n@v@@@^@\n@>>P>>@\n");
  CHECK(std::ranges::count(generate_layout({.empty = 0.1}), '_') == 60);
  CHECK_THROWS_WITH(generate_layout({.queue = 9}), has_text("has room for 5 with such queues"));
}

}  // namespace
}  // namespace kinofleet
