#include <set>

#include "fuzz/targets.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/scenarios/formats/task_csv.hpp"
#include "kinofleet/tools/run/trace_input.hpp"
#include "kinofleet/tools/studies/compare/sweep_results.hpp"
#include "kinofleet/tools/views/timeline/timeline.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// Each task as its release time in milliseconds, then its cells.
std::vector<std::vector<Time>> csv_tasks(const std::string& text, std::vector<std::string>& notes) {
  const CellList list = parse_tasks(text, "t.csv", parse_map("....\n.@..\n", "m"), notes);
  std::vector<std::vector<Time>> tasks;
  for (const auto& entry : list.entries) {
    tasks.push_back({entry.release / 1000});
    tasks.back().insert(tasks.back().end(), &list.cells[entry.first], &list.cells[entry.first] + entry.count);
  }
  return tasks;
}

TEST_CASE("files give the same result however they were saved") {
  using namespace std::string_literals;
  const std::string saved =
      GENERATE("R.S\r\n.@P\r\n"s, "\xEF\xBB\xBFR.S\n.@P"s, "\n r.s \t\n\n.@p\n\n"s, "R.S\r.@P\r"s,
               "\xFF\xFER\0.\0S\0\r\0\n\0.\0@\0P\0"s, "\xFE\xFF\0R\0.\0S\0\n\0.\0@\0P"s);
  const Sandbox sandbox;
  sandbox.write("mes entrepôts/é.layout", saved);
  const FloorPlan floor = parse_map(read_text(sandbox.path("mes entrepôts/é.layout")), "é.layout");
  CHECK(floor.grid == parse_map("R.S\n.@P\n", "clean").grid);
  CHECK(floor.shelves == std::vector<Cell>{2});
}

TEST_CASE("a task list from a spreadsheet is read in any of its dialects") {
  const std::string text = GENERATE(
      "x,y,release,task\n1,0,2.5,a\n2,1,,a\n3,0,1,b\n",
      "Orders for May;;;\n\nX;Y;Release;Task\n1;0;2,5;a\n2;1;2,50;a\n;;;\n3;0;1;b",
      "task\trelease\ty\tx\na\t2.5\t0\t1.0\na\t\t1\t2\nb\t1\t0\t3\n",
      "\"x\", \"y\",release,task,\n\"1\",0,\"2,5\",\"a, \"\"b\"\"\",\n2,1,,\"a, \"\"b\"\"\",\n3,0,1,b,\n");
  std::vector<std::string> notes;
  CHECK(csv_tasks(text, notes) == std::vector<std::vector<Time>>{{1000, 3}, {2500, 1, 6}});
  CHECK(notes.size() == (text.starts_with("Orders") ? 1 : 0));
}

TEST_CASE("what is wrong or ambiguous in a task list is refused, and what is not used is named") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"x,y\n1,0\n2,0,5\n", "t.csv:3: this row has 3 fields, but the header has 2"},
      {"x,y,x\n", "t.csv:1: the column \"x\" is there twice"},
      {"x;y;release\n1;0;1.200\n", "t.csv:2: \"1.200\" in the column release may be a decimal or thousands"},
      {"x,y\n1,1\n", "t.csv:2: [1, 1] is a wall"},
      {"x,y\n4,0\n", "x must be a number from 0 to 3"},
      {"x,y\n0.5,0\n", "x must be a whole number"},
      {"x,y\n\"1,0\n", "quote is not closed"},
      {"x,y,task\n0,0,a\n1,0,b\n2,0,a\n", "t.csv:4: the rows of the task \"a\" must follow one another"},
      {"x,z\n1,2\n", "no header with the columns x, y"},
  }));
  std::vector<std::string> notes;
  CHECK_THROWS_WITH(csv_tasks(text, notes), has_text(message));
  csv_tasks("x,y,relase\n1,0,5\n", notes);
  CHECK_THAT(notes.back(), has_text(R"("relase" is not used; did you mean "release"?)"));
}

TEST_CASE("a task list with no tasks is named in a warning") {
  const Sandbox sandbox;
  sandbox.write("t.csv", "x,y\n");
  CHECK_THAT(sandbox.load("R..\n", {"tasks.file=t.csv"}).warnings.at(0),
             has_text("t.csv: there are no tasks"));
}

TEST_CASE("no robot sets off for a task before its release") {
  const Sandbox sandbox;
  sandbox.write("t.csv", "x,y,release\n2,0,42\n");
  const std::string assigner = GENERATE("nearest", "round-robin");
  CHECK(run_checked(sandbox.load("R..\n", {"tasks.file=t.csv", "tasks.assigner=" + assigner}))
            .actions()
            .at(0)
            .start == 45);
}

TEST_CASE("waiting for a task is told apart, and is no waiting in a cell") {
  const Sandbox sandbox;
  sandbox.write("t.csv", "x,y,release\n2,0,18\n4,0,38\n");
  const std::string planner = GENERATE("mass", "pp-adg");
  const Metrics metrics = run_checked(sandbox.load("......\n", {"tasks.file=t.csv", "robots.count=1",
                                                                "duration=100", "planner.name=" + planner}))
                              .metrics;
  REQUIRE(metrics.goals == 2);
  CHECK(metrics.robots[0].idle > 70 * kSecond);
  CHECK(metrics.robots[0].idle == metrics.robots[0].waiting);
  CHECK(std::ranges::max(metrics.waiting_by_cell) == 0);

  // It has its tasks at 20 s and 40 s, and each plan takes effect 2 s later.
  const Metrics late =
      run_checked(sandbox.load("R.....\n", {"tasks.file=t.csv", "duration=100", "planner.name=" + planner,
                                            "execution.planning_latency=2"}))
          .metrics;
  CHECK(late.robots[0].waiting - late.robots[0].idle == 4 * kSecond);
}

TEST_CASE("a robot that loses a task before it has moved keeps its earlier idle time") {
  const Sandbox sandbox;
  sandbox.write("t.csv", "x,y,release\n1,0,50\n");
  const Metrics metrics =
      run_checked(sandbox.load("R....\n....R\n",
                               {"tasks.file=t.csv", "duration=100", "execution.planning_latency=2",
                                R"(execution.delays.scripted=[{"robot": 0, "at": 51, "for": "good"}])"}))
          .metrics;
  CHECK(metrics.robots[0].idle == 50 * kSecond);
  CHECK(metrics.waiting_by_cell[0] == kSecond);
}

TEST_CASE("messages show accents as they are, and invisible or broken letters as bytes") {
  CHECK(quote("Désignation 棚") == "\"Désignation 棚\"");
  CHECK(quote("1\xC2\xA0\xE9\x1B") == R"("1\xC2\xA0\xE9\x1B")");
}

TEST_CASE("RHCR goals are endpoints, and LSMART robots take a workstation and an endpoint by turns") {
  const auto goals = [](const LoadedConfig& config, int first, int stride) {
    std::set<Cell> cells;
    for (int n = first; n < 200; n += stride)
      cells.insert(
          config.scenario.tasks.list->trip(static_cast<TaskId>(n)).value_or(Trip{}).goals.at(0).cell);
    return cells;
  };
  const LoadedConfig rhcr = Sandbox().load("2,4\n2\n1\n5000\nr.e@\n...e\n");
  CHECK(rhcr.scenario.starts == std::vector<Pose>{{0, kEast}});
  CHECK(goals(rhcr, 0, 1) == std::set<Cell>{2, 7});
  const LoadedConfig lsmart =
      Sandbox().load(R"({"name": "x", "layout": ["w.eT", "w..e"]})", {"robots.count=2"});
  CHECK(goals(lsmart, 1, 4) == std::set<Cell>{0, 4});
  CHECK(goals(lsmart, 3, 4) == std::set<Cell>{2, 7});
  CHECK_THROWS_WITH(parse_map("{\"layout\": [\n\"..\",\n\".\"]}", "m"),
                    has_text("m:3: this row has 1 cells"));
  CHECK_THROWS_WITH(parse_map(R"({"n_row": 2, "layout": [".."]})", "m"),
                    has_text("n_row: the layout has 1, not 2"));
}

TEST_CASE("a map can stand for a config, but a config is never taken for a map") {
  const Sandbox sandbox;
  const auto read = [&](const std::string& text) {
    sandbox.write("f", text);
    return read_config(sandbox.path("f"));
  };
  for (const char* map : {"R..\n", "type octile\nheight 1\nwidth 2\nmap\n..\n", "1,2\n1\n1\n5\nre\n",
                          R"({"name": "x", "layout": ["w.e"]})"})
    CHECK(read(map) == Json{{"map", "f"}});
  CHECK(read(R"({"layout": ["w.e"], "duration": 5})").contains("duration"));
  CHECK(read(R"({"layout": "floor.layout"})").contains("layout"));
  CHECK_THROWS_WITH(read("map: floor.layout\n"), has_text("f:1: "));
}

TEST_CASE("a later problem has a pool that counts assigned tasks, and errands in order") {
  const Sandbox sandbox;
  sandbox.write("m.map", "type octile\nheight 1\nwidth 5\nmap\n.....\n");
  sandbox.write("a", "# agents\n1\n0\n");
  sandbox.write("t", "2\n4,2\n0\n");
  sandbox.write(
      "p.json",
      R"({"mapFile": "m.map", "agentFile": "a", "taskFile": "t", "teamSize": 1, "numTasksReveal": 1.9,
                              "version": "2026", "agentSize": 1, "delayConfig": {"seed": 0}})");
  LoadedConfig config =
      load_config(read_config(sandbox.path("p.json")), sandbox.path("p.json"), builtin_registry());
  CHECK_THAT(config.warnings.at(0), has_text("agentSize, delayConfig describe another simulator's ticks"));
  std::vector<int> stops;
  for (const TraceAction& action : run_checked(config).actions()) {
    if (action.kind == ActionKind::move && stops.size() < 6) stops.push_back(action.to.x);
  }
  CHECK(stops == std::vector{4, 2, 0, 4, 2, 0});  // With two on offer, the nearer one would come first.
}

TEST_CASE("input past the limits is refused") {
  const Sandbox sandbox;
  CHECK_THROWS_WITH(parse_map("type octile\nheight 2000000000\nwidth 2000000000\nmap\n", "m"),
                    has_text("from 1 to 4096"));
  CHECK_THROWS_WITH(parse_map(std::string(4097, '.'), "m"), has_text("over the limit of 4096 by 4096"));
  CHECK_THROWS_WITH(sandbox.load("R.", {"robots.count=100001"}), has_text("from 1 to 100000"));
  CHECK_THROWS_WITH(sandbox.load("R.", {"duration=1e9"}), has_text("to 100000000"));
  CHECK_THROWS_WITH(read_text("/dev/zero"), has_text("over the limit of 64 MB"));
}

TEST_CASE("the fuzzers' seeds are accepted, and what they have found is survived") {
  int files = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path("tests/fuzz/seeds"))) {
    if (!entry.is_regular_file()) continue;
    CAPTURE(entry.path());
    const bool is_finding = entry.path().filename().string().starts_with("refused-");
    CHECK(run_fuzz_target(entry.path().parent_path().filename(), read_text(entry.path())) != is_finding);
    ++files;
  }
  CHECK(files >= 13);
}

TEST_CASE("files of format version 1 still open") {
  const Sandbox sandbox;
  const std::filesystem::path folder = source_path("tests/data/version-1");
  const Finished again = run_checked(
      load_config(read_config(folder / "config.json"), folder / "config.json", builtin_registry()));

  const Experiment experiment =
      parse_experiment(read_config(folder / "experiment.json"), folder / "experiment.json", {});
  CHECK(experiment.groups.size() * experiment.replicates.size() == 4);
  const std::vector<PlannedRun> stored = {{0, {}, "."}};
  const auto goals = read_results(folder, experiment, stored)[0].rows[0].measure("goals");
  CHECK(goals == again.metrics.goals);

  CHECK(sandbox.shell("kinofleet check '" + (folder / "trace.jsonl").string() + "'").status == 0);
  CHECK(Timeline(*open_trace(folder / "trace.jsonl"), "t").goals_until(40) == goals);
}

}  // namespace
}  // namespace kinofleet
