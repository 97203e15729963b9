// No robot runs flat where a careful operator would have avoided it.

#include <fmt/core.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE_METHOD(Sandbox, "no robot runs flat in queues, beside halts, with latency or with a far charger") {
  const std::string name = GENERATE("halted-robot-keeps-charger", "charge-lost", "flat-on-way",
                                    "charging-wave", "flat-in-queue", "near-task-given-up");
  CAPTURE(name);
  const Json result = run_case(name).result;
  CHECK(result["battery"]["flat_robots"].empty());
  CHECK(result["battery"]["tasks_too_long"] == 0);
  CHECK(result["stalled_robots"].empty());
}

TEST_CASE_METHOD(Sandbox, "a robot gains what it stands on a charger for, whatever the latency") {
  const int latency = GENERATE(0, 2, 4, 9);
  const Json result = run_case("charge-lost", {fmt::format("execution.planning_latency={}", latency)}).result;
  CHECK(result["battery"]["lowest"] > 0.15);
  CHECK(result["goals"] > 115);
}

TEST_CASE_METHOD(Sandbox, "a further charger makes no task impossible, and takes no robot away") {
  CHECK(run_case("near-task-given-up").result["tasks_completed"] == 2);
  const Json result = run_case("flat-on-way").result;
  CHECK(result["battery"]["chargers"][3]["utilisation"] == 0);
  CHECK(result["goals"] > 1300);
}

TEST_CASE_METHOD(Sandbox, "robots use a free charger ahead of a rush") {
  CHECK(run_case("charging-wave").result["battery"]["waiting_share"] < 0.02);
}

TEST_CASE_METHOD(Sandbox, "a robot's battery counts only until it breaks down") {
  CHECK(run_case("lowest-after-breakdown").result["battery"]["lowest"] > 0.2);
}

TEST_CASE_METHOD(Sandbox, "chargers that are in the way are named before the run") {
  const Reported lane = run_case("chargers-in-a-lane", {"battery.standing=20"});
  CHECK_THAT(lane.result["warnings"][0], has_text("at [10, 2], [11, 2], [12, 2], [13, 2] block each other"));
  CHECK(lane.result["battery"]["flat_robots"].empty());
  CHECK_THAT(run_case("chargers-through-lane", {"duration=1"}).warnings,
             has_text("[6, 2], [7, 2], [8, 2] block each other") && has_text("block the only way"));
  CHECK(run_case("chargers-in-a-lane", {"map=chargers-in-niches.layout"}).warnings.empty());
  CHECK(load("CCC.\nR...\n", {"battery={}"}).warnings.empty());
  // Empty robots can pass under the shelf, but loaded ones cannot.
  CHECK_THAT(load("RS.C.P\n...S..\n", {"battery={}"}).warnings.at(0), has_text("[3, 0] block the only way"));
}

TEST_CASE_METHOD(Sandbox,
                 "a task that takes longer than was allowed for is broken off, and done after a charge") {
  // Robot 1 is halted on the station, and in the other case on the second errand.
  const std::string halt = R"(execution.delays.scripted=[{"robot": 1, "at": 0, "for": 1100}])";
  const std::string battery = R"(battery={"capacity": 12, "standing": 20, "go_at": 0.2})";
  const bool has_shelf = GENERATE(true, false);
  LoadedConfig config =
      has_shelf ? load("C@@@@@\nR.S.RP\n....@@\n", {halt, battery, "duration=1400"})
                : load_with_tasks("C@@@@@\nR...R.\n....@@\n", {"8,11"}, {halt, battery, "duration=1400"});
  config.scenario.power->levels = {7, 12};
  const Metrics metrics = run_checked(config).metrics;
  CHECK(metrics.battery->tasks_broken_off >= 1);
  CHECK(metrics.battery->flat.empty());
  CHECK(metrics.tasks_abandoned == 0);
  CHECK_FALSE(metrics.task_times.empty());
}

TEST_CASE_METHOD(Sandbox,
                 "a shelf that could give for ever makes way for a robot that runs low in the lane") {
  const int seed = GENERATE(range(0, 4));
  const Metrics metrics =
      run_checked(load("C@@@@C@\nRRRR...\n.SS.SS.\n.......\nv@@@@^@\n>>>>P^@\n",
                       {R"(orders={"skus": 3, "capacity": 9000, "order_rule": "matching", "slots": 30})",
                        R"(battery={"capacity": 20, "standing": 60})", "duration=4000",
                        fmt::format("seed={}", seed)}))
          .metrics;
  CHECK(metrics.battery->flat.empty());
  CHECK(metrics.orders->units() > 300);
}

TEST_CASE_METHOD(Sandbox, "robots that wait for a slow station stand") {
  const std::string planner =
      fmt::format("planner.name={}", GENERATE("mass", "mass-lns", "pp-adg", "sipp-ip"));
  const auto driving_for_a_task = [&](const char* serve) {
    const Json result = run_case("pacing", {planner, serve, "duration=2400"}).result;
    return result["time_shares"]["driving"].get<double>() / result["tasks_completed"].get<double>();
  };
  CAPTURE(planner);
  CHECK(driving_for_a_task("tasks.serve=120") < 1.25 * driving_for_a_task("tasks.serve=5"));
}

}  // namespace
}  // namespace kinofleet
