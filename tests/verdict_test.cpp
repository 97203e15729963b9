// What a result says about its run is true, and nothing that a user should know is left unsaid.

#include <fmt/core.h>

#include "kinofleet/tools/run/wording.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE_METHOD(Sandbox, "a fleet that could not use another robot is not said to lack robots") {
  const auto limit = [&](const char* setting) {
    return run_case("fulfilment", {setting, "robots.count=45", "duration=1200"}).result["orders"]["limit"];
  };
  CHECK(limit("orders.pick=4") != "robots");
  CHECK(limit("orders.hold=8") == "pickers");
}

TEST_CASE_METHOD(Sandbox, "the limit is judged in the time in which orders waited") {
  CHECK(run_case("limit-wrong").result["orders"]["limit"] == "pickers");
  const Reported wave = run_case("wave");
  CHECK(wave.result["orders"]["last_completed"].get<double>() == Approx(1050).margin(30));
  CHECK(wave.result["orders"]["picker_busy_while_orders_wait"] > 0.9);
  CHECK_THAT(wave.summary,
             has_text("the last order ended at 10") && has_text("while orders waited was the pickers"));
  CHECK(wave.warnings.empty());
}

TEST_CASE_METHOD(Sandbox, "one large order is said to be tied to its station") {
  const Reported run = run_case("bulk-order");
  const Json& stations = run.result["stations"];
  const Json& busy = stations[stations[0]["picker_busy"] > 0.9 ? 0 : 1];
  CHECK(run.result["orders"]["limit_station"] == busy["name"]);
  CHECK_THAT(run.summary, has_text(busy["name"].get<std::string>() + ": an order is tied to one station"));
}

TEST_CASE_METHOD(Sandbox, "more of what is named as the limit gives more") {
  const auto [limit, setting, change] = GENERATE(table<std::string, std::string, std::string>({
      {"robots", "robots.count=4", "robots.count=5"},
      {"pickers", "orders.pick=20", "orders.pick=16"},
      {"orders", "orders.rate=200", "orders.rate=250"},
      {"shelves", R"(orders={"slots": 1, "order_rule": "oldest"})", "orders.slots=2"},
      {"chargers", R"(battery={"capacity": 30, "standing": 5, "charging": 400, "chargers": 2})",
       "battery.chargers=3"},
      {"stock", R"(orders={"fill": 0.005, "replenish": false})", "orders.fill=0.01"},
  }));
  CAPTURE(limit);
  std::vector<std::string> settings = {"planner.name=pibt-adg", "duration=2400", setting};
  const Json orders = run_case("fulfilment", settings).result["orders"];
  CHECK(orders["limit"] == limit);
  settings.push_back(change);
  CHECK(run_case("fulfilment", settings).result["orders"]["units"] > 1.1 * orders["units"].get<double>());
}

TEST_CASE_METHOD(Sandbox, "a run is not settled while its queue of orders grows") {
  const Reported overloaded =
      run_case("overload-called-settled", {GENERATE("duration=1800", "duration=7200")});
  CHECK(overloaded.result["settled"] == false);
  CHECK(overloaded.result["orders"]["limit"] != "orders");
  CHECK_THAT(overloaded.warnings, has_text("the queue of orders grows"));
  const Reported easy = run_case("overload-called-settled", {"orders.rate=150"});
  CHECK(easy.result["settled"] == true);
  CHECK(easy.warnings.empty());
}

TEST_CASE_METHOD(Sandbox, "with orders, it is the units that settle") {
  const Reported run = run_case("steady-picks-called-unsettled");
  CHECK(run.result["settled"] == true);
  CHECK(run.warnings.empty());
  const Json orders = run_case("steady-picks-called-unsettled", {"warm_up=600"}).result["orders"];
  CHECK(orders["pile_on"].get<double>() == Approx(300).margin(1));  // Two shelves give 600 units.
}

TEST_CASE_METHOD(Sandbox, "a run says when little of its stock has been turned over") {
  CHECK_THAT(run_case("fulfilment").warnings, has_text("% of the stock, so the rate may still drift"));
  write("f.layout", "R.R.\n.SS.\n....\nP..I\n");
  CHECK_THAT(run_case("f.layout", {R"(orders={"pick": 2, "store": 1})", "duration=3000"}).warnings,
             !has_text("drift"));
}

TEST_CASE_METHOD(Sandbox, "a floor that has stopped is not settled") {
  const Json result =
      run_case("congest", {R"(planner={"name": "mass", "variant": "paper", "orderings": 20})"}).result;
  REQUIRE(result["last_quarter_ratio"] == 0);
  CHECK(result["settled"] == false);
}

TEST_CASE_METHOD(Sandbox, "a task's wait from its release is reported") {
  const Reported run = run_case("far-task-waits");
  CHECK(run.result["task_seconds"]["max"] < 20);
  CHECK(run.result["task_seconds_from_release"]["max"].get<double>() == Approx(212).margin(2));
  CHECK_THAT(run.summary, has_text("s from release"));
}

TEST_CASE_METHOD(Sandbox, "what would happen after the end of the run is said") {
  const Reported run = run_case("silent-late-orders");
  CHECK_THAT(run.warnings, has_text("2 of the 3 orders are released after the run has ended"));
  CHECK(run.result["orders"]["released_after_end"] == 2);
  CHECK_THAT(run_case("charging-wave", {"warm_up=0", "duration=10"}).warnings,
             has_text("tasks are released after"));
  CHECK_THAT(run_case("halted-keeps-tasks", {"duration=1"}).warnings, has_text("halts would begin after"));
}

TEST_CASE_METHOD(Sandbox, "a key that has no effect is said to have none") {
  const auto [key, setting, other] = GENERATE(table<std::string, std::string, std::string>({
      {"stations.serve", R"(stations=[{"at": [4, 0], "serve": 120}])", "orders={}"},
      {"share of the station at [5, 0]", R"(stations=[{"at": [5, 0], "share": 1}])", "orders={}"},
      {"tasks.serve", "tasks.serve=9", "orders={}"},
      {"tasks.pool", "tasks.pool=9", "orders={}"},
      {"tasks.pool", "tasks.pool=9", "tasks.assigner=round-robin"},
      {"orders.store", "orders.store=1", "orders.replenish=false"},
      {"tasks.attach", R"(tasks.attach={"exponential": 3})", "tasks.kind=random"},
      {"tasks.storage", "tasks.storage=nearest", "tasks.kind=random"},
      {"robots.loaded.max_speed", "robots.loaded.max_speed=1", "tasks.kind=random"},
      {"battery.loaded", "battery.loaded=1", "tasks.kind=random"},
      {"tasks.visit", "tasks.visit=9", "seed=0"},
      {"tasks.repeat", "tasks.repeat=true", "seed=0"},
      {"battery.go_at", "battery.go_at=0.1", "seed=0"},
      {"execution.delays.max", "execution.delays.max=9", "seed=0"},
      {"planner.control_points", "planner.control_points=9", "seed=0"},
      {"planner.step_budget", "planner.step_budget=9", "seed=0"},
  }));
  CAPTURE(setting, other);
  const std::vector<std::string> warnings = load("R.S.PI\n", {setting, other}).warnings;
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], has_text(key + " has no effect"));

  const LoadedConfig without =
      load("R.S.PI\n", {other, "robots.max_speed=1.5", R"(stations=[{"at": [4, 0]}])"});
  CHECK(load_config(without.resolved, path("c.json"), builtin_registry()).warnings.empty());
}

TEST_CASE_METHOD(Sandbox, "a key beside a layout, or misspelt, is refused with the likely one") {
  const auto refusal = [&](const std::string& name) {
    return shell("kinofleet run '" + source_path("tests/data/cases/" + name + ".json").string() + "'").err;
  };
  CHECK_THAT(refusal("silent-beside-layout"), has_text("layout: unknown key"));
  CHECK_THAT(refusal("battery-misspelt"), has_text(R"(did you mean "battery"?)"));
  CHECK_THAT(run_case("endpoints").warnings, has_text("taken modulo"));
}

TEST_CASE_METHOD(Sandbox, "a summary that cannot be written is an error") {
  const Exit exit = shell("kinofleet run sparse --set duration=5 --out o > /dev/full");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.err, has_text("cannot write to standard output"));
}

TEST_CASE("only nothing is shown as 0%, and only all as 100%") {
  CHECK(percent(0) == "0%");
  CHECK(percent(1.0 / 401) == "<1%");
  CHECK(percent(0.005) == "<1%");
  CHECK(percent(0.0001, 1) == "<0.1%");
  CHECK(percent(0.126) == "13%");
  CHECK(percent(0.999) == ">99%");
  CHECK(percent(1) == "100%");
}

}  // namespace
}  // namespace kinofleet
