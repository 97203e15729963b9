// Small floors on which robots used to stop for good, and what a run says about jams.

#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

class JamCase {
 protected:
  [[nodiscard]] Metrics run(const std::string& layout, std::vector<std::string> settings,
                            const std::vector<std::string>& tasks = {}) const {
    settings.insert(settings.begin(), "planner.name=" + planner_);
    if (planner_ == "mass-lns") settings.emplace_back("planner.budget=2000");
    const Metrics metrics = run_checked(tasks.empty() ? sandbox_.load(layout, settings)
                                                      : sandbox_.load_with_tasks(layout, tasks, settings))
                                .metrics;
    for (const auto& failure : metrics.first_failures) FAIL(failure.reason);
    return metrics;
  }

  [[nodiscard]] Metrics run_without_stall(const std::string& layout, const std::vector<std::string>& settings,
                                          const std::vector<std::string>& tasks = {}) const {
    Metrics metrics = run(layout, settings, tasks);
    CHECK(metrics.stalls.empty());
    return metrics;
  }

  std::string planner_ = "mass";
  Sandbox sandbox_;
};

#define FOR_OUR_PLANNERS()                                                  \
  planner_ = GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg"); \
  CAPTURE(planner_)

constexpr const char* kShuttleFloor = "R.R\n@.@\n@.@\n";
constexpr const char* kBusyStation = "RRRRRR..\n........\n.SS.SS..\n.SS.SS..\n........\n...P....\n";

/// Two robots that must pass, and one bay, which is further off than any window reaches.
const std::string kLongLane = std::string(40, '.') + "RR..\n@.@" + std::string(41, '@') + "\n";
const std::vector<std::string> kSwapInLongLane = {"43", "38"};

TEST_CASE_METHOD(JamCase, "an idle robot leaves the end of a lane that another needs") {
  FOR_OUR_PLANNERS();
  const char* const layout = "R....\n.....\n@@.@@\n@@.@@\n@@.@@\n@@.@@\n@@R@@\n";
  CHECK(run_without_stall(layout, {"duration=600"}, {"5,32"}).goals == 2);
}

TEST_CASE_METHOD(JamCase, "an idle robot in the middle of a lane steps into the bay") {
  FOR_OUR_PLANNERS();
  CHECK(run_without_stall("R...R....\n@@@@@@.@@\n", {"duration=600"}, {"8,0,8,0,8,0,8,0,8,0,8,0"}).goals ==
        12);
}

TEST_CASE_METHOD(JamCase, "parking cells in a station's lane do not stop the work") {
  FOR_OUR_PLANNERS();
  const Metrics metrics = run_without_stall("R.S.S\n.....\n@@R@@\n@@R@@\n@@R@@\n@@P@@\n", {"duration=2000"});
  CHECK(metrics.goals >= 150);
  CHECK(metrics.last_quarter_ratio() > 0.8);
}

TEST_CASE_METHOD(JamCase, "two robots on a T pass each other without help") {
  FOR_OUR_PLANNERS();
  const char* const rescue = GENERATE("planner.rescue=true", "planner.rescue=false");
  CHECK(run_without_stall("R....R\n@.@@@@\n@.@@@@\n", {rescue}).goals >= 120);
}

TEST_CASE_METHOD(JamCase, "robots take turns at the one passage between two halls") {
  FOR_OUR_PLANNERS();
  const char* const layout =
      "RRRR....@@@@@@......\n........@@@@@@.....P\n.SS.SS..@@@@@@......\n.SS.SS..............\n"
      ".SS.SS..@@@@@@......\n........@@@@@@.....P\nRRRR....@@@@@@......\n";
  const std::string rescue = planner_ == "pibt-adg" ? "planner.rescue=false" : "planner.rescue=true";
  CHECK(run_without_stall(layout, {"robots.count=16", "duration=2000", rescue}).goals >= 320);
}

TEST_CASE_METHOD(JamCase, "picks that take longer than the window need no rescue") {
  FOR_OUR_PLANNERS();
  const char* const layout =
      "RRRR....RRRR..\n..............\n.SSSS.SSSS.SS.\n.SSSS.SSSS.SS.\n..............\n.SSSS.SSSS.SS.\n"
      ".SSSS.SSSS.SS.\n..............\n@@@.@@@@@@.@@@\n@@@.@@@@@@.@@@\n@@@P@@@@@@P@@@\n";
  CHECK(run_without_stall(layout, {"tasks.serve=45", "duration=2000", "planner.rescue=false"}).goals >= 150);
}

TEST_CASE_METHOD(JamCase, "of two robots that swap ends for ever, each gets a third of the goals") {
  FOR_OUR_PLANNERS();
  const Metrics metrics =
      run_without_stall(kShuttleFloor, {"duration=2000", "tasks.repeat=true"}, {"2,0", "0,2"});
  for (const auto& robot : metrics.robots) CHECK(3 * robot.goals >= metrics.goals);
}

TEST_CASE_METHOD(JamCase, "waiting for a turn at a busy station is no stall") {
  FOR_OUR_PLANNERS();
  CHECK(run_without_stall(kBusyStation, {"tasks.serve=60", "duration=2000"}).goals >= 85);
}

TEST_CASE_METHOD(JamCase, "a rescue is kept to past the window, with halts and latency too") {
  FOR_OUR_PLANNERS();
  const char* const execution = GENERATE("execution={}", R"(execution={"planning_latency": 7})",
                                         R"(execution={"planning_latency": 1, "delays": {"rate": 0.05}})");
  CHECK(run_without_stall(kLongLane, {"duration=400", execution}, kSwapInLongLane).goals == 2);
}

TEST_CASE_METHOD(JamCase, "a robot that drops out during a rescue leaves the others safe and working") {
  FOR_OUR_PLANNERS();
  const int robot = GENERATE(0, 1);
  for (int time = 15; time < 120; time += 13) {
    CAPTURE(robot, time);
    const std::string halt =
        fmt::format(R"(execution.delays.scripted=[{{"robot": {}, "at": {}, "for": "good"}}])", robot, time);
    for (const Stall& stall : run(kLongLane, {"duration=400", halt}, kSwapInLongLane).stalls)
      FAIL("robot " << stall.robot << " stalls");
  }
}

TEST_CASE_METHOD(JamCase, "the last resort is counted, comes within a few episodes, and can be turned off") {
  CHECK(run(kLongLane, {"duration=35"}, kSwapInLongLane).rescues == 1);
  const Metrics without = run(kShuttleFloor, {"tasks.repeat=true", "planner.rescue=false"}, {"2,0", "0,2"});
  CHECK(without.rescues == 0);
  CHECK(without.stalls.size() == 1);
}

TEST_CASE("a planner that is not ours gets the last resort only if it asks") {
  const Sandbox sandbox;
  sandbox.write("lazy.py",
                "import json, sys\nfor line in sys.stdin:\n"
                "    print(json.dumps({'paths': [[] for _ in json.loads(line)['robots']]}), flush=True)\n");
  const auto goals = [&](const std::string& more) {
    const std::string planner =
        R"(planner={"name": "external", "command": ["python3", "lazy.py"])" + more + "}";
    return run_checked(sandbox.load_with_tasks(kShuttleFloor, {"2", "0"}, {planner})).metrics.goals;
  };
  CHECK(goals("") == 0);
  CHECK(goals(R"(, "rescue": true)") == 2);
}

TEST_CASE_METHOD(JamCase, "where no way exists the run says so, and the other robots work on") {
  FOR_OUR_PLANNERS();
  // Robots 0 and 1 would have to pass each other. Robot 2 has the east end to itself.
  const Metrics metrics = run("R..R.......R\n", {"tasks.repeat=true", "duration=600"}, {"11", "0", "7,10"});
  REQUIRE(metrics.stalls.size() == 2);
  for (const Stall& stall : metrics.stalls) {
    REQUIRE(stall.impasse);
    CHECK(stall.impasse->is_proven);
    CHECK(stall.impasse->in_the_way.at(0) == 1 - stall.robot);
  }
  CHECK(metrics.robots[2].goals >= 50);
}

TEST_CASE("the result and the summary name rescues, and robots that have no way") {
  const Sandbox sandbox;
  sandbox.write("lane.layout", "RR\n");
  sandbox.write("list.tasks", "2\n1\n0\n");
  const Exit exit = sandbox.shell(
      "kinofleet run lane.layout --set tasks.file=list.tasks --set tasks.assigner=round-robin --set "
      "duration=40 --out out");
  CHECK_THAT(exit.out, has_text("rescues     0"));
  CHECK_THAT(exit.err, has_text("robot 0 at [0, 0] cannot get to [1, 0] past robot 1: no way exists"));
  const Json result = sandbox.json("out/result.json");
  CHECK(result["rescues"] == 0);
  CHECK(result["stalled_robots"][1]["way"] == "none exists");
}

TEST_CASE_METHOD(JamCase, "a stall is reported in a short run, with a cell and a time that belong together") {
  FOR_OUR_PLANNERS();
  const int duration = GENERATE(60, 500);
  const Finished finished = run_checked(sandbox_.load_with_tasks(
      "R.....R\n", {"6", "0"},
      {"planner.name=" + planner_, "planner.rescue=false", fmt::format("duration={}", duration)}));
  REQUIRE_FALSE(finished.metrics.stalls.empty());
  for (const Stall& stall : finished.metrics.stalls) {
    Point at{6 * stall.robot, 0};
    for (const TraceAction& action : finished.actions()) {
      if (action.robot != stall.robot || action.kind != ActionKind::move) continue;
      if (action.start < to_seconds(stall.since) - 1e-3) at = action.to;
    }
    CHECK(at == Point{stall.cell, 0});
  }
}

TEST_CASE_METHOD(JamCase, "being halted, or waiting behind a halted robot, is no stall") {
  FOR_OUR_PLANNERS();
  const char* const halt = R"(execution.delays.scripted=[{"robot": 1, "at": 0, "for": 400}])";
  const Metrics metrics = run_without_stall("R.R......\n", {"duration=500", halt}, {"7", "8"});
  CHECK(metrics.goals == 2);
  CHECK(metrics.rescues == 0);
}

Point last_cell_of(const Finished& finished, int robot, Point start) {
  for (const TraceAction& action : finished.actions()) {
    if (action.robot == robot && action.kind == ActionKind::move) start = action.to;
  }
  return start;
}

TEST_CASE("the nearest parking cell is the nearest in time, not through a wall") {
  const Sandbox sandbox;
  const char* const layout = "R........\n@@@@@@@@.\n....R....\n";
  CHECK(last_cell_of(run_checked(sandbox.load_with_tasks("R........\n@@@@@@@@.\n.........\n@@@@R@@@@\n",
                                                         {"18"}, {"robots.count=1"})),
                     0, {}) == Point{4, 3});
  // Here the nearer one would cut the floor in two.
  CHECK(last_cell_of(run_checked(sandbox.load_with_tasks(layout, {"18"}, {"robots.count=1"})), 0, {}) ==
        Point{0, 0});
}

TEST_CASE("idle robots stay in a lane of parking cells that leads nowhere else") {
  const Sandbox sandbox;
  const Finished finished = run_checked(sandbox.load_with_tasks("R...\n@R@@\n@R@@\n@R@@\n", {"3"}));
  for (const TraceAction& action : finished.actions()) CHECK(action.robot == 0);
}

TEST_CASE("a walled-off parking cell is refused only if a robot starts on it") {
  const Sandbox sandbox;
  CHECK_THROWS_WITH(sandbox.load("R..@R\n"), has_text("the start at [4, 0] cannot be reached"));
  LoadedConfig config = sandbox.load_with_tasks("R..@R\n", {"2"}, {"robots.count=1"});
  CHECK_THAT(config.warnings.at(0), has_text("cannot reach the parking cell at [4, 0]"));
  CHECK(last_cell_of(run_checked(config), 0, {}) == Point{0, 0});
}

}  // namespace
}  // namespace kinofleet
