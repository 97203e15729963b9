// What makes a comparison fair, and the warnings where it is not.

#include <fmt/format.h>

#include "kinofleet/tools/compare/run_store.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "support/sandbox.hpp"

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
  [[nodiscard]] std::string warnings(const std::string& rest,
                                     const std::vector<Setting>& settings = {}) const {
    Json file = {{"base", {{"map", "floor.map"}, {"robots", {{"count", 2}}}, {"duration", 20}}},
                 {"seeds", 2}};
    file.update(Json::parse("{" + rest + "}"));
    write("e.json", file.dump());
    const SweepPlan plan =
        plan_sweep(parse_experiment(file, path("e.json"), {settings, {}, {}, {}}), builtin_registry());
    return fmt::format("{}", fmt::join(plan.warnings, "\n"));
  }
};

TEST_CASE_METHOD(Comparison, "rows that differ in a default get a warning, whose advice ends it") {
  const auto [vary, text, advice] = GENERATE(table<std::string, std::string, std::string>({
      {R"({"planner.name": ["mass", "sipp-ip", "mass-lns"]})",
       "planner.window, which was left to its default (30 s for planner.name mass-lns; 40 s for planner.name "
       "mass, sipp-ip)",
       "planner.window=30"},
      {R"({"planner.variant": ["ours", "paper"]})", "planner.rescue", "planner.rescue=false"},
      {R"({"planner.name": ["mass", "pp-adg"]})", "execution.mode", "execution.mode=graph"},
      {R"({"execution.delays.rate": [0, 1e-9]})", "timed for execution.delays.rate 0",
       "execution.mode=graph"},
  }));
  CHECK_THAT(warnings("\"vary\": " + vary), has_text(text));
  CHECK(warnings("\"vary\": " + vary, {parse_setting(advice)}).empty());
}

TEST_CASE_METHOD(Comparison, "a difference that the user has set gets no warning") {
  CHECK(warnings(R"("vary": {"planner.window": [20, 40]})").empty());
  CHECK(warnings(R"("vary": {"planner": [{"name": "mass"}, {"name": "mass", "rescue": false}]})").empty());
  CHECK(warnings(R"("vary": {"planner": [{"name": "mass", "window": 30}, {"name": "mass-lns"}]})").empty());
  CHECK_THAT(warnings(R"("vary": {"planner": [{"name": "mass", "window": 20}, {"name": "mass-lns"}]})"),
             has_text("planner.window"));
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
