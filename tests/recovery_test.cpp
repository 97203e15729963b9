// What robots that are halted or out for good give back, and who works on.

#include <fmt/core.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

std::string each_planner() {
  return fmt::format("planner.name={}", GENERATE("mass", "mass-lns", "sipp-ip", "pp-adg", "pibt-adg"));
}

std::string halt(int robot, double at, const char* length = R"("good")") {
  return fmt::format(R"(execution.delays.scripted=[{{"robot": {}, "at": {}, "for": {}}}])", robot, at,
                     length);
}

TEST_CASE_METHOD(Sandbox, "robots whose old plans lead into a dead lane work on elsewhere") {
  const Json result = run_case("healthy-robot-lost").result;
  for (const int robot : {0, 1, 3}) CHECK(result["robots"][robot]["goals"] >= 40);
  CHECK(result["cut_off_robots"].empty());
}

TEST_CASE_METHOD(Sandbox, "only a robot that is shut in stops working, and the result names it") {
  const Reported run = run_case("fulfilment", {halt(5, 181), "duration=900", "orders.due=never"});
  CHECK(run.result["robots"][0]["goals"] >= 12);
  REQUIRE(run.result["cut_off_robots"].size() == 1);
  CHECK(run.result["cut_off_robots"][0]["robot"] == 8);
  CHECK_THAT(run.warnings, has_text("cut them off: robot 8 at"));
}

TEST_CASE_METHOD(Sandbox, "work goes on in the part of the floor that has it, though another is larger") {
  const Metrics metrics =
      run_checked(load("R.S.@......\n..P.R......\n....@......\n", {halt(1, 0), "duration=300"})).metrics;
  CHECK(metrics.cut_off.empty());
  CHECK(metrics.task_times.size() >= 8);
}

TEST_CASE_METHOD(Sandbox, "a robot whose shelf's cell is cut off puts the shelf in another") {
  // Two shelves share a door, in which robot 1 stops at some of these times.
  int put_elsewhere = 0;
  for (int at = 4; at < 100; at += 2) {
    const Metrics metrics =
        run_checked(load("@S@@_@\nS.....\n@RR...\n....P.\n", {halt(1, at), "duration=200"})).metrics;
    for (const CutOffRobot& robot : metrics.cut_off)
      CHECK((robot.cell == 1 || robot.cell == 6));  // Behind it.
    put_elsewhere += static_cast<int>(std::ranges::count(metrics.shelves, 4));
  }
  CHECK(put_elsewhere > 0);
}

TEST_CASE_METHOD(Sandbox, "the orders of a station that is blocked for good move to another") {
  const Reported run = run_case("dead-station");
  CHECK(run.result["orders"]["completed"] == 8);
  CHECK(run.result["orders"]["moved"] == 2);
  CHECK_THAT(run.warnings, has_text("did no work from"));
  const std::string trace = read("out/trace.jsonl");
  CHECK_THAT(trace, has_text(R"("version":2,)") && has_text(R"("do":"move_order")"));

  const std::size_t move = trace.find(R"({"do":"move_order")");
  write("broken.jsonl", trace.substr(0, move) + trace.substr(trace.find('\n', move) + 1));
  CHECK_THAT(shell("kinofleet check broken.jsonl").out, has_text("not open at this station"));

  CHECK(run_case("dead-station", {halt(0, 1900)}).result["orders"]["moved"] == 0);
  CHECK_THAT(read("out/trace.jsonl"), has_text(R"("version":1,)"));
}

TEST_CASE_METHOD(Sandbox, "a task is given up once") {
  CHECK(run_case("abandoned-twice").result["tasks_abandoned"] == 2);
}

TEST_CASE_METHOD(Sandbox, "a move that has passed a new obstacle is not planned again") {
  CHECK(run_case("lns-wall-behind").result["failed_episodes"] == 0);
}

TEST_CASE_METHOD(Sandbox, "a robot that is halted for long gives back the tasks that it has not begun") {
  const std::string planner = each_planner();
  const std::string assigner = GENERATE("nearest", "round-robin");
  CAPTURE(planner, assigner);
  const Json result =
      run_case("halted-keeps-tasks", {planner, "tasks.assigner=" + assigner, "duration=70"}).result;
  CHECK(result["tasks_completed"] == 3);
  CHECK_FALSE(result.contains("free_flow_goals"));  // It would be no bound.
}

TEST_CASE_METHOD(Sandbox, "orders do not wait for a shelf whose robot is halted for long") {
  const int at = GENERATE(2, 6, 10);  // On its way, under the shelf, and with it.
  CAPTURE(at);
  const Json result = run_case("dead-station", {halt(0, at, "1500"), "duration=900"}).result;
  CHECK(result["orders"]["completed"] == 8);
}

TEST_CASE_METHOD(Sandbox,
                 "a robot that awaits its turn behind a long stay is not stalled, whoever halts meanwhile") {
  CHECK(run_case("long-stays").result["stalled_robots"].empty());
}

TEST_CASE_METHOD(Sandbox, "rescues go on during a long store") {
  const Json result = run_case("long-store-blocks-rescue").result;
  CHECK(result["stalled_robots"].empty());
  CHECK(result["orders"]["units"] >= 80);
}

}  // namespace
}  // namespace kinofleet
