// Files as their own tools read them, and as people really save them.

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/orders_csv.hpp"
#include "kinofleet/scenarios/formats/scen_file.hpp"
#include "kinofleet/scenarios/formats/task_csv.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

using Notes = std::vector<std::string>;
constexpr const char* kSixCells = "type octile\nheight 2\nwidth 3\nmap\n...\n...\n";

class League : public Sandbox {
 public:
  /// A hundred robots.
  [[nodiscard]] LoadedConfig problem_with(const std::string& keys,
                                          const std::string& tasks = "2\n0\n3\n") const {
    std::string agents = "100\n";
    for (int robot = 0; robot < 100; ++robot) agents += fmt::format("{}\n", robot);
    write("m.map", "type octile\nheight 1\nwidth 120\nmap\n" + std::string(120, '.'));
    write("a", agents);
    write("t", tasks);
    write("p.json",
          R"({"mapFile": "m.map", "agentFile": "a", "taskFile": "t", "teamSize": 100)" + keys + "}");
    return load_config(read_config(path("p.json")), path("p.json"), builtin_registry());
  }
};

TEST_CASE_METHOD(League, "a problem runs under the rules of its year, and says so where that is in doubt") {
  const auto [keys, tasks, assigner, warning] =
      GENERATE(table<std::string, std::string, std::string, std::string>({
          {"", "1\n0\n", "round-robin", "the rules of 2023, with roundrobin, apply"},
          {"", "1\n0,3\n", "nearest", "the rules of 2024"},
          {R"(, "numTasksReveal": 1.5)", "1\n0\n", "nearest", "the rules of 2024"},
          {R"(, "version": "2024 LoRR", "taskAssignmentStrategy": "greedy")", "1\n0\n", "nearest",
           "taskAssignmentStrategy is not used"},
          {R"(, "version": "2026 LoRR", "maxCounter": 3)", "1\n0\n", "nearest", "maxCounter describe"},
          {R"(, "taskAssignmentStrategy": "greedy", "teamsize": 3)", "1\n0\n", "greedy",
           R"("teamsize" is not used; did you mean)"},
          {R"(, "version": "2024 LoRR")", "1\n0\n3\n", "nearest",
           "t:3: the count is 1, so this line and the rest are not used"},
      }));
  const LoadedConfig config = problem_with(keys, tasks);
  CHECK(config.resolved["tasks"]["assigner"] == assigner);
  REQUIRE(config.warnings.size() == 1);
  CHECK_THAT(config.warnings[0], has_text(warning));
}

TEST_CASE_METHOD(League, "the pool is worked out in single precision") {
  CHECK(problem_with(R"(, "version": "2024 LoRR", "numTasksReveal": 2.3)").scenario.tasks.pool == 230);
}

TEST_CASE("maps that their own tools read are read, with a warning where they are odd") {
  const FloorPlan twice = parse_map(std::string(kSixCells) + "\n" + kSixCells, "m");
  CHECK(twice.grid.height() == 2);
  CHECK(twice.warnings == Notes{"m:8: a second map begins here, and only the first is used"});
  CHECK_THROWS_WITH(parse_map(std::string(kSixCells) + "...\n", "m"),
                    has_text("a height of 2, but the map has 3"));

  const FloorPlan edited = parse_map("1,5\n4\n1\n1000\nrweer\n", "m");
  CHECK(edited.endpoints == std::vector<Cell>{2, 3});
  CHECK(edited.workstations == std::vector<Cell>{1});
  CHECK(edited.warnings.size() == 2);
  CHECK(parse_map(R"({"layout": [".r.e"]})", "m").grid.cells_of(Terrain::parking) == std::vector<Cell>{1});
}

TEST_CASE("a scenario needs neither its version nor its lengths") {
  const std::string text = GENERATE("0\ta b.map\t3\t2\t0\t0\t2\t1\t3\n", "version 1\n0 m 3 2 0 0 2 1\n",
                                    "0 my map 1 3 2 0 0 2 1\n");
  const auto trips = parse_scen(text, "s", parse_map(kSixCells, "m").grid, 1);
  CHECK(std::pair(trips.at(0).start, trips.at(0).goal) == std::pair(0, 5));
}

TEST_CASE("a pickup-and-delivery task goes between endpoints, at its own times") {
  const Sandbox sandbox;
  const std::string map = "1,6\n3\n1\n1000\nr.e.ee\n";
  sandbox.write("t.task", "2\n40\t2\t0\t0\t0\n0 0 1 7 3\n");
  std::vector<std::array<double, 2>> visits;
  for (const TraceAction& action :
       run_checked(sandbox.load(map, {"tasks.file=t.task", "duration=100"})).actions()) {
    if (action.kind == ActionKind::visit) visits.push_back({action.start, action.end});
  }
  REQUIRE(visits.size() == 4);
  CHECK(visits[0] == std::array{4.0, 11.0});
  CHECK(visits[1] == std::array{15.0, 18.0});
  CHECK(visits[2][0] > 40);
  CHECK(visits[2][0] == visits[2][1]);
  sandbox.write("t.task", "1\n0 0 3 0 0\n");
  const LoadedConfig wrapped = sandbox.load(map, {"tasks.file=t.task"});
  CHECK_THAT(wrapped.warnings.back(), has_text("t.task:2: ") && has_text("only 3 endpoints"));
  const Trip trip = wrapped.scenario.tasks.list->trip(TaskId{0}).value_or(Trip{});
  CHECK(trip.goals.at(1).cell == trip.goals.at(0).cell);
}

TEST_CASE("a file that is no text is called so, whatever it is given as") {
  const Sandbox sandbox;
  sandbox.write("f", GENERATE(std::string("\x1F\x8B\x08\0", 4), std::string("\x89PNG\r\n\x1A\n\0", 9)));
  const auto is_named = has_text("f: this is not a text file");
  CHECK_THROWS_WITH(load_config(read_config(sandbox.path("f")), sandbox.path("f"), builtin_registry()),
                    is_named);
  for (const char* key : {"map=f", "exits=f", "tasks.file=f", "orders.file=f", "orders.stock=f"})
    CHECK_THROWS_WITH(sandbox.load("R.S.P\n", {key}), is_named);
}

TEST_CASE("names that look the same, and rows that have lost theirs, get a warning with their lines") {
  const FloorPlan floor = parse_map("RS.\nSSP\n", "m");
  const auto notes_of = [&](const std::string& rows) {
    Notes notes;
    parse_tasks("task,x,y\n" + rows, "t", floor, notes);
    return notes.empty() ? "" : notes[0];
  };
  CHECK_THAT(notes_of("alpha,0,0\nAlpha,2,1\n"),
             has_text(R"(t:3: "Alpha" and "alpha" on line 2 differ only)"));
  CHECK_THAT(notes_of("\u00C9t\u00E9,0,0\nx,0,0\ne\u0301te\u0301,2,1\n"),
             has_text("t:4:") && has_text("on line 2"));
  CHECK_THAT(notes_of("a,0,0\n,2,1\nb,1,1\n,0,1\n"), has_text("no name on lines 3, 5"));
  CHECK_THAT(notes_of("a,1,0\nTotal,1,0\n"), has_text("t:3: \"Total\" is taken as a task"));
  CHECK(notes_of("cote,0,0\nc\u00F4te,2,1\n").empty());
  CHECK(notes_of(",0,0\n,2,1\n").empty());

  Notes notes;
  SkuList skus;
  parse_stock_csv({"x,y,sku,quantity\n1,0,nut,1\n1,0,Nut,1\n", "s"}, floor, 9, 1, skus, notes);
  parse_orders_csv({"order,sku,quantity\na1,nut,1\nA1,nut,1\n", "o"}, {}, skus, notes);
  REQUIRE(notes.size() == 2);
  CHECK_THAT(notes[0], has_text("s:3:") && has_text("two SKUs"));
  CHECK_THAT(notes[1], has_text("o:3:") && has_text("two orders"));
  CHECK_THROWS_WITH(parse_orders_csv({"order,sku,quantity\na,NUT,1\n", "o"}, {}, skus, notes),
                    has_text(R"(whose "nut" differs in case)"));
}

}  // namespace
}  // namespace kinofleet
