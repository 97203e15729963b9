// Crowds at goals: robots are held back from them, and change places quickly in them.

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// Every other goal is one of two cells at the left wall, and the rest lie far from those.
Finished run_to_one_wall(const std::string& planner, int robots) {
  std::string layout;
  for (int y = 0; y < 14; ++y) layout += std::string(30, '.') + '\n';
  std::vector<std::string> tasks;
  tasks.reserve(1500);
  for (int task = 0; task < 1500; ++task)
    tasks.push_back(
        fmt::format("{},{}", 30 * (5 + 3 * (task % 2)), 30 * (task * 5 % 14) + 18 + task * 7 % 12));
  return run_checked(Sandbox().load_with_tasks(
      layout, tasks, {"duration=600", "planner.name=" + planner, fmt::format("robots.count={}", robots)}));
}

TEST_CASE("a larger fleet waits out of the way of a crowded goal, and no robot starves") {
  const std::string planner = GENERATE("mass-lns", "pibt-adg");
  CAPTURE(planner);
  const Finished few = run_to_one_wall(planner, 12);
  const Finished many = run_to_one_wall(planner, 45);
  CHECK(few.waits.find("admission") == std::string::npos);
  CHECK(many.waits.find("admission") != std::string::npos);
  CHECK(many.metrics.task_times.size() >= few.metrics.task_times.size());
  std::vector<int> goals(45);
  for (const TraceAction& action : many.actions())
    goals[action.robot] += action.kind == ActionKind::visit ? 1 : 0;
  CHECK(std::ranges::min(goals) >= 1);
}

TEST_CASE_METHOD(Sandbox, "repairs get more out of busy stations on a roomy floor") {
  REQUIRE(
      shell("kinofleet generate --blocks 18x6 --stations 2 --lanes 4 --robots 60 --out f.layout").status ==
      0);
  REQUIRE(shell("kinofleet run f.layout --no-trace --out o --set planner.name=mass-lns --set duration=1200 "
                "--set warm_up=300")
              .status == 0);
  CHECK(json("o/result.json")["throughput"] > 0.575);  // With no repairs at all it is 0.53.
}

}  // namespace
}  // namespace kinofleet
