// Whoever holds a robot back says why.

#include <sstream>

#include "kinofleet/sim/simulation/wait_book.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// The robot's longest wait.
Json longest_wait(const Finished& run, int robot) {
  Json longest = {{"start", 0}, {"end", 0}};
  const auto length = [](const Json& wait) {
    return wait["end"].get<double>() - wait["start"].get<double>();
  };
  std::istringstream lines(run.waits);
  for (std::string line; std::getline(lines, line);) {
    const Json wait = Json::parse(line);
    if (wait["robot"] == robot && length(wait) > length(longest)) longest = wait;
  }
  return longest;
}

double seconds_for(const Finished& run, const std::string& reason) {
  const auto& all = run.metrics.waiting_by_reason;
  return all.contains(reason) ? to_seconds(all.at(reason)) : 0;
}

TEST_CASE("the time between two actions is cut where the reason changes") {
  WaitBook book(std::array{Pose{7}});
  book.note(0, 10, {why::kAdmission, 7, false});
  book.note(0, 20, {why::kAdmission, 8, false});
  book.note(0, 30, {why::kTraffic, kNoCell, false});
  book.note(0, 90, {why::kPlanning, kNoCell, false});
  book.note(0, 50, {why::kCharger, kNoCell, false});
  std::string told;
  const auto tell = [&](const Wait& wait) {
    told += std::to_string(wait.span.begin) + "-" + std::to_string(wait.span.end) + " " +
            std::string(wait.why) + ", ";
  };
  book.close(0, 40, tell);
  book.note_action(0, {ActionKind::turn, 40, 45, {7}});
  book.close(0, 99, tell);
  CHECK(told == "0-10 no_task, 10-20 admission, 20-40 traffic, 45-50 traffic, 50-99 charger, ");
}

TEST_CASE_METHOD(Sandbox, "a robot waits behind the one that is in its way") {
  const std::string planner = GENERATE("mass", "pp-adg");
  // Robot 0 is halted in the only way of robot 1.
  const Finished run =
      run_checked(load_with_tasks("@.R....\nR.@@@@@\n@@@@@@@\n", {"6", "5"},
                                  {"planner.name=" + planner, "duration=45",
                                   R"(execution.delays.scripted=[{"robot": 0, "at": 0, "for": 30}])"}));
  const Json wait = longest_wait(run, 1);
  CHECK(wait["why"] == "traffic");
  CHECK(wait["behind"] == 0);
  CHECK(wait["end"].get<double>() - wait["start"].get<double>() > 20);
}

TEST_CASE_METHOD(Sandbox, "each cause of waiting has its reason") {
  const std::string shop = "C@@@@@@\nRRRR...\n.S.S.S.\n.S.S.S.\n.......\n@@@P@@@\n";
  const auto [reason, setting, least] = GENERATE(table<std::string, std::string, double>({
      {"admission", "tasks.serve=60", 400},
      {"station_closed", R"(calendar=[{"from": 100, "until": 200, "stations": "all"}])", 100},
      {"off_duty", R"(calendar=[{"from": 0, "until": 200, "robots": [3]}])", 100},
      {"charger", R"(battery={"capacity": 12, "charging": 100, "standing": 1})", 100},
      {"planning", "execution.planning_latency=3", 12},
  }));
  CAPTURE(reason);
  const std::vector<std::string> base = {"duration=400", "tasks.station_queue=5"};
  CHECK(seconds_for(run_checked(load(shop, base)), reason) < (reason == "admission" ? least / 4 : 1e-9));
  CHECK(seconds_for(run_checked(load(shop, {"duration=400", setting})), reason) >= least);
}

TEST_CASE_METHOD(Sandbox,
                 "a robot without a task says so, and so does one that is cut off for a time or for good") {
  const Finished done = run_checked(load_with_tasks("R...\n", {"3"}));
  CHECK(done.waits.starts_with(R"({"robot":0,"start":)"));
  CHECK(longest_wait(done, 0)["why"] == "no_task");
  CHECK(seconds_for(done, "no_task") == to_seconds(done.metrics.robots[0].idle));
  const Finished cut = run_checked(load(
      "RR......\n", {"duration=100", R"(execution.delays.scripted=[{"robot": 1, "at": 0, "for": "good"}])"}));
  CHECK(longest_wait(cut, 0)["why"] == "cut_off");
  const Finished shut_in = run_checked(
      load("R.....R\n", {"duration=100", R"(calendar=[{"from": 0, "until": 60, "area": [1, 0, 1, 0]}])"}));
  CHECK(longest_wait(shut_in, 0) ==
        Json::parse(R"({"robot": 0, "start": 0, "end": 60, "why": "area_closed"})"));
}

TEST_CASE_METHOD(Sandbox,
                 "a planner can give a reason of its own, and one that fails has robots wait for a plan") {
  const auto run_with = [&](const std::string& reply) {
    write("p.sh", "while read -r line; do echo '" + reply + "'; done");
    return run_checked(
        load("R..R\n", {"duration=20", R"(planner={"name": "external", "command": ["sh", "p.sh"]})"}));
  };
  const Finished held = run_with(R"({"paths": [[], []], "why": ["red \"light\"", null]})");
  CHECK(longest_wait(held, 0) ==
        Json::parse(R"({"robot": 0, "start": 0, "end": 20, "why": "red \"light\""})"));
  CHECK(seconds_for(held, "traffic") == 20);
  CHECK(seconds_for(run_with(R"({"error": "no"})"), "planning") == 40);
  CHECK_THAT(run_with(R"({"paths": [[], []], "why": ["one"]})").metrics.first_failures.at(0).reason,
             has_text("for each robot"));
}

TEST_CASE_METHOD(Sandbox, "the file of waits, the result and the summary agree") {
  const Reported run = run_case("working-day");
  std::map<std::string, double> sums;
  std::istringstream lines(read("out/waits.jsonl"));
  for (std::string line; std::getline(lines, line);) {
    const Json wait = Json::parse(line);
    sums[wait["why"]] += wait["end"].get<double>() - wait["start"].get<double>();
  }
  REQUIRE(sums.size() == run.result["waiting_by_reason"].size());
  double unexplained = 0;
  for (const Json& robot : run.result["robots"]) unexplained += robot["waiting"].get<double>();
  for (const auto& [reason, seconds] : sums) {
    CHECK(run.result["waiting_by_reason"][reason] == Approx(seconds));
    unexplained -= seconds;
  }
  CHECK(unexplained == Approx(0).margin(1e-3));
  CHECK_THAT(run.summary, has_text("% for a task") && has_text("% off duty"));
  CHECK(shell("kinofleet run sparse --set duration=9 --no-trace --force --out out && ls out")
            .out.ends_with("\nresult.json\n"));
}

}  // namespace
}  // namespace kinofleet
