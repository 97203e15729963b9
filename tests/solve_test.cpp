#include <set>

#include <fmt/core.h>

#include "kinofleet/planners/one_shot/lacam.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "support/random_cases.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

class Room : public Sandbox {
 public:
  Room() { write("m.map", "type octile\nheight 3\nwidth 9\nmap\n.........\n.@@@.@@@.\n.........\n"); }

  /// Each trip is "start_x start_y goal_x goal_y".
  [[nodiscard]] Exit solve(const std::vector<std::string>& trips, const std::string& options = "",
                           int more_agents = 0) const {
    std::string scen = "version 1\n";
    for (const std::string& trip : trips) scen += "0\tm.map\t9\t3\t" + trip + "\t1.5\n";
    write("s.scen", scen);
    return shell(fmt::format("kinofleet solve --map m.map --scen s.scen --agents {} --out out --force {}",
                             std::ssize(trips) + more_agents, options));
  }
};

TEST_CASE_METHOD(Room, "a lone robot arrives at the lower bound, facing as asked") {
  REQUIRE(solve({"0 0 8 2"}, "--set planner.heuristic_weight=1").status == 0);
  CHECK(json("out/result.json")["sum_of_arrival_times"] == 13);
  CHECK(json("out/result.json")["lower_bound"] == 13);
  REQUIRE(solve({"0 0 8 0"}, "--goal-heading W").status == 0);
  CHECK(json("out/result.json")["sum_of_arrival_times"] == 9.8);
  CHECK(shell("kinofleet check out/trace.jsonl").out == "valid: 1 robots, 9.8 s, 0 goals\n");
  REQUIRE(solve({"3 0 3 0"}).status == 0);
  CHECK(json("out/result.json")["sum_of_arrival_times"] == 0);
}

TEST_CASE_METHOD(Room, "every one-shot planner untangles crossing robots") {
  const std::string setting = GENERATE("name=mass", "name=sipp-ip", "name=mass-lns", "coordinator=pp",
                                       "speed_solver=bcs", "speed_solver=exact");
  CAPTURE(setting);
  REQUIRE(solve({"1 0 7 0", "2 0 0 0", "7 0 1 0", "4 1 4 1", "0 2 8 2", "8 2 4 2"},
                "--time-limit 20 --set planner." + setting)
              .status == 0);
  const Json result = json("out/result.json");
  CHECK(result["sum_of_arrival_times"] > result["lower_bound"]);
  const auto seconds = [&](const char* key) { return result["timing"][key].get<double>(); };
  CHECK(seconds("robot_search_seconds") + seconds("speed_solver_seconds") > 0);
  CHECK(seconds("coordinator_seconds") + seconds("robot_search_seconds") + seconds("speed_solver_seconds") ==
        Approx(seconds("search_seconds")));
  CHECK(shell("kinofleet check out/trace.jsonl").status == 0);
}

TEST_CASE_METHOD(Room, "no solution is exit 1 with a result") {
  write("m.map", "type octile\nheight 3\nwidth 9\nmap\n.........\n@@@@@@@@@\n.........\n");
  const std::string coordinator = GENERATE("pbs", "pp");
  const Exit exit =
      solve({"0 0 8 0", "8 0 0 0"}, "--time-limit 0.2 --set planner.coordinator=" + coordinator);
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, has_text("not solved: the time limit was reached"));
  CHECK_THAT(exit.out, has_text("try         planner.name=mass-lns"));
  CHECK(json("out/result.json")["solved"] == false);
  CHECK(json("out/result.json")["sum_of_arrival_times"].is_null());
}

TEST_CASE_METHOD(Room, "mass-lns says so if no solution exists") {
  write("m.map", "type octile\nheight 3\nwidth 9\nmap\n.........\n@@@@@@@@@\n.........\n");
  const Exit exit = solve({"0 0 8 0", "8 0 0 0"}, "--set planner.name=mass-lns");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.out, has_text("not solved: no solution exists"));
}

TEST_CASE_METHOD(Room, "mass-lns reverses a lane of robots, which no order of priorities can") {
  write("m.map", "type octile\nheight 3\nwidth 9\nmap\n.........\n@@@@@@@.@\n@@@@@@@.@\n");
  REQUIRE(solve({"0 0 2 0", "1 0 1 0", "2 0 0 0"}, "--set planner.name=mass-lns --goal-heading N").status ==
          0);
  CHECK(shell("kinofleet check out/trace.jsonl").status == 0);
}

/// The placements that single moves lead to.
std::set<Placement> reachable_placements(const Grid& grid, const Placement& starts) {
  std::set<Placement> seen = {starts};
  for (std::vector<Placement> open = {starts}; !open.empty();) {
    const Placement from = open.back();
    open.pop_back();
    for (std::size_t move = 0; move < 4 * from.size(); ++move) {
      Placement to = from;
      const Heading way = kHeadings[move % 4];
      const Cell next = to[move / 4] += grid.step(way);
      if (grid.free_ahead(from[move / 4], way) > 0 && std::ranges::count(from, next) == 0 &&
          seen.insert(to).second)
        open.push_back(to);
    }
  }
  return seen;
}

TEST_CASE("both complete searches find a way exactly where there is one") {
  std::array<int, 2> solvable{};
  constexpr int kCases = 150;
  for (int seed = 0; seed < kCases; ++seed) {
    CAPTURE(seed);
    Random random(seed, Stream::starts);
    Placement starts;
    std::optional<World> world;
    while (starts.size() < 4 || starts.size() > 8) {
      const Grid grid = random_grid(random, 4);
      const Kinematics moves({}, 1, longest_move(grid));
      world.emplace(grid, Fleet{{{moves, moves}}});
      const std::vector<int> distances = distances_to(world->grid(), 0, {});
      starts.clear();
      for (Cell cell = 0; cell < world->grid().size(); ++cell) {
        if (distances[cell] != kNoWayThere) starts.push_back(cell);
      }
    }
    const Grid& grid = world->grid();
    Placement goals = starts;
    random.shuffle(starts);
    random.shuffle(goals);
    starts.resize(2 + random.below(3));
    goals.resize(starts.size());
    Episode episode{*world, 0, kForever};
    Puzzle puzzle{grid, {}, 0, distances_to(grid, goals[0], {})};
    for (std::size_t robot = 0; robot < starts.size(); ++robot) {
      episode.robots.push_back(
          {{{starts[robot]}}, {}, {{starts[robot]}}, {{ActionKind::park, goals[robot]}}, {}});
      puzzle.pieces.push_back({starts[robot], {}});
    }
    const std::set<Placement> reachable = reachable_placements(grid, starts);
    const std::array exists = {
        reachable.contains(goals),
        std::ranges::count(reachable, goals[0], [](const Placement& cells) { return cells[0]; }) > 0};
    const std::array ways = {search_joint_states(episode, starts, 100'000'000),
                             find_way(puzzle, 100'000'000)};
    for (const int search : {0, 1}) {
      REQUIRE(ways[search].verdict == (exists[search] ? Way::Verdict::found : Way::Verdict::none_exists));
      std::vector<Plan> plans(starts.size());
      append_shifts(episode, ways[search].shifts, PlanTiming::exact, plans);
      CHECK(find_plan_fault(episode, plans).value_or("valid") == "valid");
      CHECK((!exists[search] || end_of(episode.robots[0], plans[0]).pose.cell == goals[0]));
      solvable[search] += exists[search] ? 1 : 0;
    }
  }
  for (const int count : solvable) CHECK((count > 20 && count < kCases - 20));
}

TEST_CASE_METHOD(Room, "bad scenarios are refused with their line") {
  const auto refusal = [&](const std::vector<std::string>& trips, const std::string& options = "",
                           int more = 0) {
    const Exit exit = solve(trips, options, more);
    CHECK(exit.status == 2);
    CHECK_FALSE(exists(path("out")));
    return exit.err;
  };
  CHECK_THAT(refusal({"0 0 1 0", "2 0 1 1"}), has_text("s.scen:3: the goal [1, 1] is on a wall\n"));
  CHECK_THAT(refusal({"0 7 2 5"}),
             has_text("s.scen:2: the start [0, 7] is off the map; it would fit with x and y swapped"));
  CHECK_THAT(refusal({"0 0 1 0", "0 0 2 0"}),
             has_text("s.scen:3: the start [0, 0] is also the start on line 2"));
  CHECK_THAT(refusal({"0 0 2 0", "1 0 2 0"}), has_text("also the goal on line 2"));
  CHECK_THAT(refusal({"0 0 2 0"}, "", 2), has_text("before all 3 agents have a line: it has 1"));
  CHECK_THAT(refusal({"0 0 2 0"}, "--set planner.name=pp-adg"),
             has_text("pp-adg cannot do one-shot planning"));
}

}  // namespace
}  // namespace kinofleet
