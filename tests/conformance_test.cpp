// What every registered planner must do.

#include "support/random_cases.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// Each planner with its defaults, and the variants that swap one of its parts.
std::vector<std::string> planner_settings() {
  std::vector<std::string> settings = {
      "planner.partial_expansion=false", "planner.coordinator=pbs", "planner.speed_solver=exact",
      R"(planner={"speed_solver": "bcs", "control_points": 12, "orderings": 1, "step_limit": 300})",
      R"(planner={"name": "pp-adg", "turn_aware": false})"};
  for (const auto& [name, entry] : builtin_registry().planners) {
    if (name == "external") continue;  // It is as good as the program that it starts.
    settings.push_back(name == "mass-lns" ? R"(planner={"name": "mass-lns", "budget": 2000})"
                                          : "planner.name=" + name);
  }
  return settings;
}

class EachPlanner {
 protected:
  [[nodiscard]] Finished run(const std::string& layout, std::vector<std::string> settings) const {
    settings.insert(settings.begin(), planner_);
    return without_failures(sandbox_.load(layout, settings));
  }

  [[nodiscard]] Finished run_tasks(const std::string& layout, const std::vector<std::string>& tasks,
                                   const std::string& assigner = "round-robin") const {
    return without_failures(
        sandbox_.load_with_tasks(layout, tasks, {planner_, "tasks.assigner=" + assigner}));
  }

  std::string planner_;

 private:
  static Finished without_failures(LoadedConfig config) {
    Finished finished = run_checked(config);
    for (const auto& failure : finished.metrics.first_failures) FAIL(failure.reason);
    return finished;
  }

  Sandbox sandbox_;
};

#define FOR_EACH_PLANNER()                             \
  planner_ = GENERATE(from_range(planner_settings())); \
  CAPTURE(planner_)

constexpr const char* kRoom = "R.....R\n.......\n.......\nR.....R\n";

TEST_CASE_METHOD(EachPlanner, "a goal where the robot starts counts at once") {
  FOR_EACH_PLANNER();
  const auto actions = run_tasks("R..\n", {"0"}).actions();
  REQUIRE(actions.size() == 1);
  CHECK(actions[0].kind == ActionKind::visit);
  CHECK(actions[0].end == 1);
}

TEST_CASE_METHOD(EachPlanner, "the same goal twice running counts twice") {
  FOR_EACH_PLANNER();
  CHECK(run_tasks("R..\n", {"2", "2", "2,2"}).metrics.goals == 4);
}

TEST_CASE_METHOD(EachPlanner, "several robots with one goal all get there") {
  FOR_EACH_PLANNER();
  for (const auto& robot : run_tasks(kRoom, {"10", "10", "10", "10"}).metrics.robots) CHECK(robot.goals == 1);
}

TEST_CASE_METHOD(EachPlanner, "with fewer tasks than robots, an idle robot gives way") {
  FOR_EACH_PLANNER();
  CHECK(run_tasks(kRoom, {"27"}).metrics.robots[0].goals == 1);
  for (const char* assigner : {"nearest", "matching"}) {
    const Metrics metrics = run_tasks(kRoom, {"26"}, assigner).metrics;
    CHECK(metrics.goals == 1);
    CHECK(metrics.robots[3].goals == 1);
  }
}

TEST_CASE_METHOD(EachPlanner, "when tasks run out, robots park and the run goes on to its end") {
  FOR_EACH_PLANNER();
  const Finished finished = run_tasks(kRoom, {"9", "11", "16", "18", "3", "24"});
  CHECK(finished.metrics.goals == 6);
  CHECK(finished.metrics.stalls.empty());
  std::map<int, Point> last_cells;
  for (const TraceAction& action : finished.actions()) {
    if (action.kind == ActionKind::move) last_cells[action.robot] = action.to;
  }
  REQUIRE(last_cells.size() == 4);
  for (const auto& [robot, cell] : last_cells) CHECK((cell.x % 6 == 0 && cell.y % 3 == 0));
}

TEST_CASE_METHOD(EachPlanner, "robots that meet head-on in a one-cell aisle sort it out") {
  FOR_EACH_PLANNER();
  const std::string aisle = "..@@@@@@@@..\n..R......R..\n..@@@@@@@@..\n";
  CHECK(run_tasks(aisle, {"23", "12", "12", "23"}).metrics.goals == 4);
}

TEST_CASE_METHOD(EachPlanner, "a station in a dead end keeps serving") {
  FOR_EACH_PLANNER();
  const Metrics metrics = run("RRRRRR...\n.........\n.SS.SS.S.\n.SS.SS.S.\n.........\n.........\n"
                              "@@@@.@@@@\n@@@@.@@@@\n@@@@P@@@@\n",
                              {"duration=1000"})
                              .metrics;
  CHECK(metrics.task_times.size() >= 30);
  CHECK(metrics.last_quarter_ratio() > 0.7);
  for (const auto& robot : metrics.robots) CHECK(robot.goals >= 6);
}

TEST_CASE_METHOD(EachPlanner,
                 "a robot goes round a one-way ring to the cell behind it, pushing an idle one") {
  FOR_EACH_PLANNER();
  const Metrics metrics = run_tasks(">R>Rv\n^@@@v\n^<<<<\n", {"0"}).metrics;
  CHECK(metrics.goals == 1);
  CHECK(metrics.robots[0].driving >= 17 * kSecond);
}

TEST_CASE_METHOD(EachPlanner, "a map that is taller than wide is not transposed") {
  FOR_EACH_PLANNER();
  const auto actions = run_tasks("R.\n@.\n..\n.@\n..\n", {"9"}).actions();
  const auto visit = std::ranges::find(actions, ActionKind::visit, &TraceAction::kind);
  REQUIRE(visit != actions.end());
  CHECK(visit[-1].to == Point{1, 4});
}

TEST_CASE_METHOD(EachPlanner, "random warehouses, one-way ones too, have no collision, broken limit or jam") {
  FOR_EACH_PLANNER();
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    RandomWarehouse warehouse(seed, seed >= 8);
    warehouse.settings.emplace_back("duration=400");
    const Finished finished = run(warehouse.layout, warehouse.settings);
    const Metrics& metrics = finished.metrics;
    CHECK(finished.longest_lull() < 35);
    CHECK(metrics.last_quarter_ratio() > 0.65);
    for (const auto& robot : metrics.robots) {
      CHECK(robot.driving + robot.turning + robot.waiting + robot.at_goals == 400 * kSecond);
    }
  }
}

TEST_CASE_METHOD(EachPlanner, "one config and seed give one trace, and another seed another") {
  FOR_EACH_PLANNER();
  const std::string layout = RandomWarehouse(1).layout;
  const std::string trace = run(layout, {"duration=100", "seed=4"}).trace;
  CHECK(run(layout, {"duration=100", "seed=4"}).trace == trace);
  CHECK(run(layout, {"duration=100", "seed=5"}).trace != trace);
}

}  // namespace
}  // namespace kinofleet
