// What makes a comparison fair.

#include <fmt/format.h>

#include "kinofleet/tools/run/simulation.hpp"
#include "kinofleet/tools/studies/compare/run_store.hpp"
#include "support/sweep.hpp"

namespace kinofleet {
namespace {

struct Comparison : Sandbox {
  Comparison() {
    write("floor.map", "type octile\nheight 3\nwidth 5\nmap\n.....\n.....\n.....\n");
    write("a.agents", "2\n0\n14\n");
    write("a.tasks", "8\n4\n10\n7\n2\n12\n5\n9\n1\n");
    write("league.json",
          R"({"mapFile": "floor.map", "agentFile": "a.agents", "teamSize": 2, "taskFile": "a.tasks",
                             "numTasksReveal": 1, "taskAssignmentStrategy": "roundrobin"})");
  }

  /// `rest` is the text of further keys of the experiment.
  [[nodiscard]] SweepPlan plan(const std::string& rest, const std::vector<Setting>& settings = {}) const {
    Json file = {{"base", {{"map", "floor.map"}, {"robots", {{"count", 2}}}, {"duration", 20}}},
                 {"seeds", 2}};
    file.update(Json::parse("{" + rest + "}"));
    write("e.json", file.dump());
    return plan_sweep(parse_experiment(file, path("e.json"), {settings, {}, {}, {}}), builtin_registry());
  }

  [[nodiscard]] std::string warnings(const std::string& rest,
                                     const std::vector<Setting>& settings = {}) const {
    return fmt::format("{}", fmt::join(plan(rest, settings).warnings, "\n"));
  }

  /// What each row runs with.
  [[nodiscard]] Json values(const std::string& vary, const std::string& pointer) const {
    Json found = Json::array();
    for (const PlannedRun& run : plan(R"("seeds": 1, "vary": )" + vary).runs)
      found.push_back(Json::parse(run.config).at(Json::json_pointer(pointer)));
    return found;
  }
};

TEST_CASE_METHOD(Comparison, "rows are alike in all that is neither varied nor part of a planner") {
  const auto [vary, pointer, expected] = GENERATE(table<std::string, std::string, std::string>({
      {R"({"planner.name": ["mass", "mass-lns"]})", "/tasks/notice", "[40, 40]"},
      {R"({"planner.name": ["mass", "mass-lns"]})", "/planner/window", "[40, 30]"},
      {R"({"planner.window": [20, 25]})", "/tasks/notice", "[25, 25]"},
      {R"({"planner.window": [20, 25], "tasks.notice": ["window"]})", "/tasks/notice",
       R"(["window", "window"])"},
      {R"({"planner.variant": ["ours", "paper"]})", "/planner/rescue", "[true, true]"},
      {R"({"planner": [{"name": "mass"}, {"name": "mass", "rescue": false}]})", "/planner/rescue",
       "[true, false]"},
      {R"({"execution.delays.rate": [0, 1e-9]})", "/execution/mode", R"(["graph", "graph"])"},
      {R"({"planner.name": ["mass", "pp-adg"]})", "/execution/mode", R"(["auto", "auto"])"},
  }));
  CAPTURE(vary, pointer);
  CHECK(values(vary, pointer) == Json::parse(expected));
  CHECK(warnings("\"vary\": " + vary).empty());
}

TEST_CASE_METHOD(Sweep, "halts that never come cost nothing, and the report says what was made alike") {
  use(R"("seeds": 2, "vary": {"execution.delays.rate": [0, 1e-9]})");
  REQUIRE(compare("--out o").status == 0);
  CHECK(column("o/summary.csv", "ratio_mean").back() == "1");
  CHECK_THAT(read("o/report.html"), has_text("All rows of mass follow the dependency graph"));
}

TEST_CASE_METHOD(Sweep, "rules for orders are compared by units an hour, and not by trips") {
  write("e.json", R"({"base": "fulfilment", "set": {"duration": 600, "robots.count": 8},
                      "vary": {"orders.order_rule": ["joint", "oldest"]}})");
  REQUIRE(compare("--out o").status == 0);
  const auto units = column("o/summary.csv", "orders.units_per_hour_mean");
  const double ratio = std::stod(column("o/summary.csv", "ratio_mean")[1]);
  CHECK(ratio == Approx(std::stod(units[1]) / std::stod(units[0])));
  CHECK(ratio < 0.8);
}

TEST_CASE_METHOD(Sweep,
                 "a file that all rows finish is compared by order time, which unfinished orders void") {
  write("day.csv", "Order No,Order Date,SKU,Qty\n1,2026-03-02 08:00,MUG,1\n2,2026-03-02 08:01,CAP,9\n");
  use(R"("set": {"duration": "orders", "orders.file": "day.csv"}, "vary": {"orders.pick": [2, 40]})");
  REQUIRE(compare("--out o").status == 0);
  const auto seconds = column("o/summary.csv", "orders.order_seconds.mean_mean");
  CHECK(std::stod(column("o/summary.csv", "ratio_mean")[1]) ==
        Approx(std::stod(seconds[1]) / std::stod(seconds[0])));

  use(R"("set": {"duration": 300, "orders.file": "day.csv"}, "vary": {"orders.pick": [2, 40]},
         "metric": "orders.order_seconds.mean")");
  CHECK_THAT(compare("--out p").err, has_text("left work unfinished"));
  CHECK(column("p/summary.csv", "orders.order_seconds.mean_mean")[1].empty());
  CHECK(column("p/summary.csv", "orders.unfinished_mean") == std::vector<std::string>{"0", "1"});
}

TEST_CASE_METHOD(Sweep, "the table has a column for stalled robots where there are any") {
  write("floors/lane.layout", "R...R\n");
  write("floors/swap.tasks", "2\n4\n0\n");
  use(R"("vary": {"robots.count": [1, 2]})");
  CHECK_THAT(compare("--out free").out, !has_text("stalled"));
  write("floors/base.json", R"({"map": "lane.layout", "duration": 900,
                                "tasks": {"file": "swap.tasks", "assigner": "round-robin"}})");
  CHECK_THAT(compare("--out o").out, has_text("stalled robots"));
}

TEST_CASE_METHOD(Sweep, "a finished study never lends the figures of an outside program to the next") {
  write("floors/main.py", "import rule\n");
  write("floors/rule.py", "");
  write("floors/base.json", R"({"map": "f.layout", "duration": 60,
                                "tasks": {"assigner": "external", "command": ["python3", "-B", "main.py"]}})");
  use(R"("vary": {"robots.count": [2]})");
  const std::string command =
      GENERATE("compare e.json", "size floors/base.json --need 'goals>=1' --vary robots.count=2..2");
  const auto result = [&] {
    (void)shell("kinofleet " + command + " --out o");
    return command.starts_with("size") ? json("o/sizing.json")["met"] == true
                                       : column("o/runs.csv", "goals")[0] != "0";
  };
  CHECK_FALSE(result());
  write("floors/rule.py", fmt::format("import runpy\nrunpy.run_path('{}', run_name='__main__')\n",
                                      source_path("configs/examples/assigner.py").string()));
  CHECK(result());
}

TEST_CASE_METHOD(Comparison, "seeds that change nothing get a warning, and tasks.shuffle makes them count") {
  const std::string league = R"("base": {"problem": "league.json", "duration": 60})";
  CHECK_THAT(warnings(league), has_text("neither starts nor tasks") && has_text("tasks.shuffle"));
  CHECK(warnings(league, {parse_setting("tasks.shuffle=true")}).empty());
  CHECK(warnings(league + R"(, "seeds": 1)").empty());
  CHECK_THAT(warnings(R"("base": {"map": "floor.map", "draw": 1, "agents": 2})"),
             has_text("several scenarios"));

  const auto goals_in_order = [&](const std::string& setting) {
    const Json config = {
        {"problem", "league.json"}, {"tasks", {{"shuffle", setting != "0"}}}, {"seed", std::stoi(setting)}};
    const LoadedConfig loaded = load_config(config, path("c.json"), builtin_registry());
    std::vector<Cell> cells(8);
    for (std::uint64_t n = 0; n < cells.size(); ++n)
      cells[n] = loaded.scenario.tasks.list->trip(TaskId{n}).value_or(Trip()).goals.at(0).cell;
    return cells;
  };
  CHECK(goals_in_order("1") != goals_in_order("2"));
  CHECK(std::ranges::is_permutation(goals_in_order("1"), goals_in_order("0")));
}

TEST_CASE_METHOD(Comparison, "an ignored key names its row, in the terminal and in every report") {
  const std::string text = "planner paper: planner.variant has no effect on sipp-ip";
  CHECK_THAT(
      warnings(
          R"("vary": {"planner": [{"name": "mass"}, {"label": "paper", "name": "sipp-ip", "variant": "paper"}]})"),
      has_text(text));
  CHECK_THAT(shell("kinofleet compare e.json --out o").err, has_text(text));
  CHECK_THAT(read("o/report.html"), has_text(text) && has_text("Against CPU time"));
  CHECK_THAT(read("o/summary.csv"), has_text("search_steps_mean"));
  CHECK_THAT(shell("rm o/report.html e.json && kinofleet report o").err, has_text(text));
  CHECK_THAT(read("o/report.html"), has_text(text));
}

TEST_CASE("tasks.notice decides how early a task is handed out, whatever the window") {
  struct Spy final : Assigner {
    explicit Spy(Time& longest) : earliest(longest) {}
    std::vector<Pairing> assign(const Offer& offer) override {
      earliest = std::max(earliest, offer.free_in.back());
      return {{0, 0}};
    }
    Time& earliest;
  };
  const auto earliest_with = [](const std::string& setting) {
    Time earliest = 0;
    Registry registry = builtin_registry();
    registry.assigners["spy"] = [&](const Options&) { return std::make_unique<Spy>(earliest); };
    Simulation(source_path("configs/sparse.json"),
               {"robots.count=3", "duration=600", "tasks.assigner=spy", setting}, registry)
        .finish();
    return to_seconds(earliest);
  };
  CHECK(earliest_with("tasks.notice=8") == Approx(6.5).margin(1.5));
  CHECK(earliest_with("planner.window=20") == Approx(18.5).margin(1.5));
}

TEST_CASE("every planner counts its search steps, whatever its threads") {
  const auto steps = [](const std::string& planner, const std::string& setting) {
    return Simulation(source_path("configs/congest.json"),
                      {"robots.count=70", "duration=20", "planner.name=" + planner, setting})
        .finish()["search_steps"]
        .get<std::int64_t>();
  };
  for (const char* planner : {"mass", "mass-lns", "pp-adg", "pibt-adg", "sipp-ip"})
    CHECK(steps(planner, "duration=10") > steps(planner, "duration=5"));
  CHECK(steps("mass-lns", "planner.threads=2") == steps("mass-lns", "planner.threads=1"));
  CHECK(steps("mass-lns", "planner.budget=0") < steps("mass-lns", "planner.threads=1") / 2);
}

}  // namespace
}  // namespace kinofleet
