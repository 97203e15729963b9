// No planner of ours stops or starves a robot on a floor that can be worked.

#include "support/tight_floors.hpp"

#include <cstdlib>

#include <fmt/format.h>

#include "kinofleet/sim/model/random.hpp"
#include "support/sandbox.hpp"
namespace kinofleet {
namespace {

enum class Work : std::uint8_t { random_goals, idle_robots, shelves, halts };

constexpr int kErrands = 10;

/// One robot has a long task. The others have one goal, and are then left standing about.
std::vector<std::string> unequal_tasks(const TightFloor& floor, Random& random) {
  std::vector<int> errands(kErrands);
  for (int& cell : errands) cell = random.pick(floor.free_cells);
  std::vector<std::string> tasks = {fmt::format("{}", fmt::join(errands, ","))};
  while (std::ssize(tasks) < floor.robots) tasks.push_back(std::to_string(random.pick(floor.free_cells)));
  return tasks;
}

void check_flow(Work work, int seed) {
  const Sandbox sandbox;
  const bool with_shelves = work == Work::shelves || (work == Work::halts && seed % 2 == 1);
  const TightFloor floor(seed, with_shelves);
  Random random(seed, Stream::tasks);
  const std::vector<std::string> tasks = unequal_tasks(floor, random);
  for (const std::string planner : {"mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg"}) {
    CAPTURE(work, seed, planner, floor.layout);
    std::vector<std::string> settings = {"planner.name=" + planner, fmt::format("seed={}", seed),
                                         "duration=1200"};
    if (work == Work::halts)
      settings.push_back(
          fmt::format(R"(execution={{"delays": {{"rate": 0.02}}, "planning_latency": {}}})", seed % 3));
    const Finished run =
        run_checked(work == Work::idle_robots ? sandbox.load_with_tasks(floor.layout, tasks, settings)
                                              : sandbox.load(floor.layout, settings));
    CHECK(run.metrics.failed_episodes == 0);
    CHECK(run.metrics.stalls.empty());
    if (work == Work::idle_robots) {
      CHECK(run.metrics.goals == kErrands + floor.robots - 1);
      continue;
    }
    CHECK(run.longest_lull() < 90);
    CHECK(run.metrics.last_quarter_ratio() > 0.65);
    // Robots may outnumber shelves, and have no work. But one that is stuck keeps its shelf, whose tasks
    // then fill the pool and stop all others.
    if (with_shelves) continue;
    for (const auto& robot : run.metrics.robots) CHECK(robot.longest_without_goal < 300 * kSecond);
  }
}

TEST_CASE("tight floors flow") {
  const Work work = GENERATE(Work::random_goals, Work::idle_robots, Work::shelves, Work::halts);
  for (int seed = 0; seed < runs_from("KINOFLEET_TIGHT_FLOORS", 4); ++seed) check_flow(work, seed);
}

}  // namespace
}  // namespace kinofleet
