// Slow zones.

#include <set>
#include <sstream>

#include <fmt/core.h>

#include "kinofleet/sim/model/sweep/travel_sweep.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/sim/simulation/free_flow.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "support/random_cases.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// The speed at each place is the least of a few curves, each of which has a closed form. Between the places
/// where two of them cross, the square of the speed is linear in the distance, and so the time has one too.
double seconds_through(double length, const Limits& limits, const std::vector<Zone>& zones,
                       double cell_size) {
  struct Line {
    double square_at_0;
    double slope;
  };
  std::vector<Line> lines = {{0, 2 * limits.acceleration},
                             {2 * limits.deceleration * length, -2 * limits.deceleration},
                             {limits.max_speed * limits.max_speed, 0}};
  for (const Zone& zone : zones) {
    const double square = zone.max_speed * zone.max_speed;
    lines.insert(
        lines.end(),
        {{square + 2 * limits.deceleration * (zone.left - 1) * cell_size, -2 * limits.deceleration},
         {square, 0},
         {square - 2 * limits.acceleration * (zone.right + 1) * cell_size, 2 * limits.acceleration}});
  }
  const auto speed = [&](double x) {
    const auto at = [&](std::size_t line) { return lines[line].square_at_0 + lines[line].slope * x; };
    double square = std::min({at(0), at(1), at(2)});
    for (std::size_t zone = 3; zone < lines.size(); zone += 3)
      square = std::min(square, std::max({at(zone), at(zone + 1), at(zone + 2)}));
    return std::sqrt(std::max(0.0, square));
  };
  std::set<double> places = {0, length};
  for (const Line& a : lines) {
    for (const Line& b : lines) {
      if (a.slope != b.slope)
        places.insert(std::clamp((b.square_at_0 - a.square_at_0) / (a.slope - b.slope), 0.0, length));
    }
  }
  double seconds = 0;
  for (double from = 0; const double to : places) {
    if (to - from > 1e-12) seconds += 2 * (to - from) / (speed(from) + speed(to));
    from = to;
  }
  return seconds;
}

std::vector<Zone> random_zones(Random& random, int width, int height) {
  std::vector<Zone> zones(1 + random.below(3));
  for (Zone& zone : zones) {
    zone = {"", random.below(width), random.below(height), 0, 0, random.between(0.2, 2)};
    zone.right = std::min(width - 1, zone.left + random.below(6));
    zone.bottom = std::min(height - 1, zone.top + random.below(4));
  }
  return zones;
}

std::string zones_setting(const std::vector<Zone>& zones) {
  Json list = Json::array();
  for (const Zone& zone : zones)
    list.push_back({{"area", {zone.left, zone.top, zone.right, zone.bottom}}, {"max_speed", zone.max_speed}});
  return "zones=" + list.dump();
}

std::string limits_setting(const Limits& limits) {
  return "robots=" + Json{{"max_speed", limits.max_speed},
                          {"acceleration", limits.acceleration},
                          {"deceleration", limits.deceleration}}
                         .dump();
}

TEST_CASE("a robot crosses zones in one move, in the time that the closed form gives") {
  const std::array planners = {"mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg"};
  for (int seed = 0; seed < runs_from("KINOFLEET_ZONE_CASES", 60); ++seed) {
    Random random(seed, Stream::tasks);
    const Limits limits = random_limits(random);
    const int cells = 1 + random.below(30);
    const double cell_size = random.between(0.5, 1.5);
    const std::vector<Zone> zones = random_zones(random, cells + 1, 1);
    const std::string planner = planners[seed % planners.size()];
    CAPTURE(seed, planner, cells);
    const Sandbox box;
    const Finished run = run_checked(box.load_with_tasks(
        "R" + std::string(cells, '.') + "\n", {std::to_string(cells)},
        {limits_setting(limits), zones_setting(zones), fmt::format("cell_size={}", cell_size),
         "planner.name=" + planner, "planner.window=1000",
         seed % 2 == 0 ? "execution.mode=auto" : "execution.mode=graph"}));
    const std::vector<TraceAction> actions = run.actions();
    REQUIRE(actions.size() >= 2);
    CHECK(actions[1].kind == ActionKind::visit);
    CHECK(actions[1].start ==
          Approx(seconds_through(cells * cell_size, limits, zones, cell_size)).margin(0.001).epsilon(0));
  }
}

/// Dijkstra's search over all moves, by pose.
std::vector<std::array<Time, 4>> times_from(const World& world, Cell start, bool loaded) {
  const Grid& grid = world.grid();
  std::vector<std::array<Time, 4>> times(grid.size(), {kForever, kForever, kForever, kForever});
  std::set<std::tuple<Time, Cell, Heading>> open;
  for (const Heading way : kHeadings) open.emplace(0, start, way);
  while (!open.empty()) {
    const auto [time, cell, way] = open.extract(open.begin()).value();
    if (times[cell][way] <= time) continue;
    times[cell][way] = time;
    const Kinematics& moves = world.kinematics(loaded).from({cell, way});
    for (const Heading next : kHeadings) open.emplace(time + moves.turn_time(way, next), cell, next);
    for (int cells = 1;
         cells <= grid.free_ahead(cell, way) && grid.is_passable(cell + cells * grid.step(way), loaded);
         ++cells)
      open.emplace(time + moves.move_time(cells), cell + cells * grid.step(way), way);
  }
  return times;
}

TEST_CASE("tables are exact with zones, inwards and outwards, for each width of vector") {
  for (int seed = 0; seed < runs_from("KINOFLEET_ZONE_CASES", 40); ++seed) {
    CAPTURE(seed);
    Random random(seed, Stream::tasks);
    Grid grid = seed % 4 == 0 ? Grid(40, 3, std::vector(120, Terrain::floor)) : random_grid(random, 20);
    if (seed % 3 == 0) grid = with_random_exits(random, grid);
    const Kinematics robot = Kinematics(random_limits(random), 1, longest_move(grid))
                                 .in_zones(grid, random_zones(random, grid.width(), grid.height()));
    const World world(grid, Fleet{{{robot, robot}}});
    const Cell start = random_free_cell(random, grid);
    const auto exact = times_from(world, start, false);
    const auto is_near = [](Time time, Time right) {
      return right == kForever ? time == kForever : std::abs(time - right) < 100;
    };
    for (int trial = 0; trial < 10; ++trial) {
      const Cell goal = random_free_cell(random, grid);
      CHECK(is_near(world.travel_times().outwards_from(start, false)->from_cell(goal),
                    std::ranges::min(exact[goal])));
      for (const int lanes : TravelSweep::supported_lanes()) {
        TravelTable table;
        TravelSweep(grid, robot, false, nullptr, lanes).fill(table, goal, std::nullopt);
        CHECK(is_near(table.from_cell(start), std::ranges::min(exact[goal])));
      }
    }
  }
}

TEST_CASE("routes go round a zone where that is quicker, and only there") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg");
  CAPTURE(planner);
  const auto turns = [&](double speed) {
    const Finished run =
        run_checked(Sandbox().load_with_tasks("R...........\n.@@@@@@@@@@.\n............\n", {"11"},
                                              {"planner.name=" + planner, "planner.guidance=0",
                                               "duration=100", zones_setting({{"", 3, 0, 8, 0, speed}})}));
    CHECK(run.metrics.goals == 1);
    const std::vector<TraceAction> actions = run.actions();
    return std::count_if(actions.begin(), std::ranges::find(actions, ActionKind::visit, &TraceAction::kind),
                         [](const TraceAction& action) { return action.kind == ActionKind::turn; });
  };
  CHECK(turns(0.25) == 3);
  CHECK(turns(1) == 0);
}

TEST_CASE("a long way round a zone is no stall") {
  std::string layout = "R..\n";
  for (int y = 0; y < 60; ++y) layout += ".@.\n";
  const Finished run = run_checked(Sandbox().load_with_tasks(
      layout + "...\n", {"2"}, {"planner.name=mass-lns", zones_setting({{"", 1, 0, 1, 0, 0.01}})}));
  CHECK(run.metrics.goals == 1);
  CHECK(run.metrics.rescues == 0);
}

TEST_CASE("a robot enters a passage whose zone takes longer than the window to cross") {
  const std::string planner = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg");
  const Finished run = run_checked(Sandbox().load_with_tasks(
      "R..@@@@@\n........\n...@@@@@\n", {"15"},
      {"planner.name=" + planner, "duration=130", zones_setting({{"", 3, 1, 5, 1, 0.05}})}));
  CHECK(run.metrics.goals == 1);
  CHECK(run.metrics.rescues == 0);
}

TEST_CASE("a zone far from an area does not make the area close sooner") {
  const auto goals = [](std::vector<std::string> settings) {
    settings.insert(settings.end(),
                    {"duration=700", R"(calendar=[{"from": 600, "until": 650, "area": [0, 3, 4, 5]}])"});
    return run_checked(Sandbox().load("@@.@@\nR...R\n.....\n.S.S.\n.....\n.P...\n", settings)).metrics.goals;
  };
  CHECK(goals({zones_setting({{"", 2, 0, 2, 0, 0.01}})}) == goals({}));
}

TEST_CASE("with zones, a robot that is alone reaches just the free-flow count") {
  for (int seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    Random random(seed, Stream::tasks);
    std::string layout = "R.............\n";
    for (int y = 0; y < 3; ++y) layout += ".@@.@@@.@.@@..\n..............\n";
    LoadedConfig config = Sandbox().load(
        layout, {limits_setting(random_limits(random)), zones_setting(random_zones(random, 14, 7)),
                 "robots.heading=random", "duration=200", "planner.window=250", "planner.step_limit=1e9",
                 "tasks.look_ahead=1000", "planner.keep_clear=false", fmt::format("seed={}", seed)});
    CHECK(run_checked(config).metrics.goals == free_flow_goals(config.scenario));
  }
}

TEST_CASE("both the check of plans and that of traces catch a robot that is a little too fast in a zone") {
  const Sandbox box;
  LoadedConfig config = box.load_with_tasks("R.........\n", {"9"}, {zones_setting({{"", 5, 0, 5, 0, 0.5}})});
  const std::string trace = run_checked(config).trace;
  CHECK_THAT(trace, has_text(R"("version":2)"));
  const auto fault_with = [&](const std::string& from, const std::string& to) {
    std::istringstream changed(std::string(trace).replace(trace.find(from), from.size(), to));
    return check_trace(changed, "trace").fault.value_or("valid");
  };
  CHECK_THAT(fault_with(R"("max_speed":0.5)", R"("max_speed":0.495)"), has_text("in a zone of 0.495 m/s"));
  // It is in the next cell too while it has not reached the centre of its own.
  CHECK_THAT(fault_with("[5,0,5,0]", "[4,0,5,0]"), has_text("between [3, 0] and [4, 0]"));
  CHECK_THAT(fault_with("[5,0,5,0]", "[5,0,6,0]"), has_text("between [6, 0] and [7, 0]"));

  const World& world = *config.scenario.world;
  const Standing start{{0, kEast}};
  const Episode episode{world, 0, 60 * kSecond, 0, {{start, {}, start, {}, {}}}};
  const auto fault_at = [&](double speed) {
    Limits limits;
    limits.max_speed = speed;
    const auto profile = std::make_shared<SpeedProfile>(SpeedProfile::fastest(9, limits));
    return find_fault_alone(episode, 0, {{ActionKind::move, 0, 30 * kSecond, {9, kEast}, profile}})
        .value_or("valid");
  };
  CHECK(fault_at(0.5) == "valid");
  CHECK_THAT(fault_at(0.505), has_text("faster than the 0.5 m/s of a zone"));
}

TEST_CASE("bad zones, and planners that cannot obey them, are refused by key") {
  const std::string zone = zones_setting({{"", 1, 0, 2, 0, 0.5}});
  const auto [setting, message] = GENERATE(table<std::string, std::string>({
      {R"(zones=[{"area": [1, 0, 4, 0], "max_speed": 1}])", "zones[0].area: [1,0,4,0] is off the map"},
      {R"(zones=[{"area": [1, 0, 2, 0], "max_speed": 0}])",
       "zones[0].max_speed: expected a number from 0.01"},
      {R"(zones=[{"area": [1, 0, 2, 0]}])", "zones[0].max_speed: a zone needs a speed"},
      {R"(zones=[{"area": [1, 0, 2, 0], "speed": 1}])", "did you mean \"max_speed\""},
      {"planner.speed_solver=bcs", R"(planner.speed_solver: mass with "bcs" cannot drive through zones)"},
      {R"(planner={"name": "mass-lns", "speed_solver": "exact"})", R"(mass-lns with "exact" cannot)"},
      {R"(planner={"name": "sipp-ip", "primitives": "published"})",
       R"(planner.primitives: sipp-ip with "published")"},
      {R"(planner={"name": "external", "command": ["true"], "answers": "plans"})",
       "external has not declared"},
  }));
  CHECK_THROWS_WITH(Sandbox().load("R...\n", {zone, setting}), has_text(message));
}

TEST_CASE("a zone that is no slower than the robots changes nothing") {
  const RandomWarehouse warehouse(1);
  const auto actions = [&](const std::string& zones) {
    const std::string trace =
        run_checked(Sandbox().load(warehouse.layout, {zones, "duration=200", "planner.speed_solver=exact"}))
            .trace;
    return trace.substr(trace.find('\n'));
  };
  CHECK(actions(zones_setting({{"", 0, 0, 4, 4, 2}})) == actions("zones=[]"));
}

}  // namespace
}  // namespace kinofleet
