#include <set>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/scenarios/generator.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// A 2023 problem with two robots on a map of 4 by 2.
class ProblemFiles : public Sandbox {
 public:
  ProblemFiles() {
    write("maps/m.map", "type octile\nheight 2\nwidth 4\nmap\nE..S\n.@..\n");
    write("a.agents", "3\n1\n7\n2\n");
    write("t.tasks", "# comment\n3\n0\n3\n4\n");
    use_strategy("roundrobin");
  }

  void use_strategy(const std::string& strategy) const {
    write("p.json", R"({"mapFile":"maps/m.map","agentFile":"a.agents","taskFile":"t.tasks","teamSize":2,
                        "numTasksReveal":1,"taskAssignmentStrategy":")" +
                        strategy + "\"}");
  }

  [[nodiscard]] LoadedConfig load_problem() const {
    return load_config(read_config(path("p.json")), path("p.json"), builtin_registry());
  }
};

TEST_CASE("bad configs and layouts are refused with the place and the cause") {
  const auto [layout, setting, message] = GENERATE(table<std::string, std::string, std::string>({
      {"R.", "robots.max_sped=1", R"(config.json: robots.max_sped: unknown key; did you mean "max_speed"?)"},
      {"R.", "robots.loaded.turn90=1", R"(robots.loaded.turn90: unknown key; did you mean "turn_90"?)"},
      {"R.", "colour=1", "colour: unknown key; expected one of: version, map"},
      {"R.", "planner.name=mas", R"(planner.name: unknown value "mas"; did you mean "mass"?)"},
      {"R.", "robots.max_speed=0", "robots.max_speed: expected a number from 0.01 to 100, found 0"},
      {"R.", "robots.count=1.5", "robots.count: expected a whole number"},
      {"R.", "robots.count=3", "has room for 2"},
      {"R.", "robots=3", "robots: expected an object"},
      {"R.", "duration=long", R"(found "long")"},
      {"R.", "planner.window=2", "shorter than the period"},
      {"R.", "planner.partial_expansion=1", "expected true or false"},
      {"R.", "version=2", "reads version 1"},
      {"R.", "map=gone.layout", "map: cannot open"},
      {"R.", "tasks.kind=file", "tasks.file: tasks of the kind"},
      {"R.", "robots..count=1", "is not a key"},
      {"", "seed=0", "floor.layout:1: the file ends before the first row"},
      {"R..\n..\n", "seed=0", "floor.layout:2: this row has 2 cells, but the map is 3 wide"},
      {"R..\n\n.#.\n", "seed=0", R"(floor.layout:3: unknown symbol "#" in column 2)"},
      {"R@R\n", "seed=0", "the start at [2, 0] cannot be reached"},
      {"R.S\n", "seed=0", "has no station"},
      {"R.P\n@@@\n.S.\n", "seed=0", "floor.layout:3: robots cannot reach the shelf at [1, 2]"},
      {"R.S\n@@@\n.P.\n", "seed=0", "floor.layout:3: robots cannot reach the station at [1, 2]"},
      {"SS.PR\n", "seed=0", "the shelf at [0, 0] cannot reach a station"},
      {"P.S.PR\n", "seed=0", "a loaded robot cannot get from the station at [4, 0] to the one at [0, 0]"},
      {"type octile\nheight 2\nwidth 2\nmap\n..\n", "seed=0",
       ":5: the header gives a height of 2, but the map has 1"},
      {"type octile\nheight x\n", "seed=0", ":2: the height must be a whole number"},
  }));
  CHECK_THROWS_WITH(Sandbox().load(layout, {setting}), has_text(message));
}

TEST_CASE("broken JSON is refused with its line") {
  CHECK_THROWS_WITH(parse_json("{\n\"a\": 1,\n}", "c"), has_text("c:3: not valid JSON: unexpected '}'"));
  CHECK_THROWS_WITH(parse_json("{\"a\": 1,\n\"b\": {\"a\": 2},\n\"a\": 3}", "c"),
                    R"(c:3: the key "a" is given twice)");
  CHECK_THROWS_WITH(parse_json(std::string(100'000, '['), "c"), has_text("nested deeper"));
  CHECK(parse_json("// note\n{\"a\": /* here */ 1}", "c")["a"] == 1);
}

TEST_CASE("an unreachable goal in a task file is refused with its line") {
  CHECK_THROWS_WITH(Sandbox().load_with_tasks("R.@.\n", {"1", "0,3"}),
                    has_text("list.tasks:3: robots cannot reach the goal at [3, 0]"));
}

TEST_CASE("the resolved config has every default, and loads to itself") {
  const Sandbox sandbox;
  const Json resolved = sandbox.load("R.S.P\n", {"robots.max_speed=1.5"}).resolved;
  CHECK(resolved["robots"]["count"] == 1);
  CHECK(resolved["robots"]["loaded"]["max_speed"] == 1.5);
  CHECK(resolved["tasks"]["kind"] == "shelves");
  CHECK(resolved["tasks"]["assigner"] == "nearest");
  CHECK(resolved["planner"]["window"] == 40);
  CHECK(load_config(resolved, "elsewhere/config.json", builtin_registry()).resolved == resolved);
}

TEST_CASE("a MovingAI map names its sides, and random goals stay in the robots' region") {
  const std::string header = GENERATE("type octile\nheight 2\nwidth 5\n", "WIDTH 5\nHeight 2\n");
  const LoadedConfig config = Sandbox().load(header + "map\n.GST.\n...@W\n", {"robots.count=2"});
  CHECK(config.scenario.world->grid().width() == 5);
  std::set<Cell> goals;
  for (int n = 0; n < 200; ++n)
    goals.insert(config.scenario.tasks.list->trip(static_cast<TaskId>(n)).value_or(Trip{}).goals.at(0).cell);
  CHECK(goals == std::set<Cell>{0, 1, 2, 5, 6, 7});
}

TEST_CASE_METHOD(ProblemFiles, "a 2023 problem deals its tasks by its own strategy") {
  const LoadedConfig wrapping = load_problem();
  CHECK(wrapping.scenario.starts == std::vector<Pose>{{1, kEast}, {7, kEast}});
  CHECK(wrapping.scenario.tasks.list->trip(static_cast<TaskId>(4)).value_or(Trip{}).goals.at(0).cell == 3);
  CHECK(wrapping.resolved["tasks"]["assigner"] == "round-robin");
  for (const char* strategy : {"roundrobin_fixed", "roundrobin-fixed"}) {
    use_strategy(strategy);
    const Metrics metrics = run_checked(load_problem()).metrics;
    CHECK(metrics.robots[0].goals == 2);
    CHECK(metrics.robots[1].goals == 1);
  }
  use_strategy("greedy");
  CHECK(load_problem().scenario.tasks.has_assigner);
  CHECK(run_checked(load_problem()).metrics.goals == 3);
}

TEST_CASE_METHOD(ProblemFiles, "a problem's files are checked line by line") {
  const auto [file, content, message] = GENERATE(table<std::string, std::string, std::string>({
      {"a.agents", "2\n1\n1\n", "a.agents:3: the robot of line 2 starts at [1, 0] too"},
      {"a.agents", "2\n1\n5\n", "a.agents:3: location 5 is the wall at [1, 1]"},
      {"a.agents", "1\n1\n", "lists only 1 starts"},
      {"t.tasks", "2\n1\n", "t.tasks:1: the count is 2, but 1 entries follow"},
      {"t.tasks", "1\n8\n",
       "t.tasks:2: a location (row * width + column) must be a whole number from 0 to 7"},
  }));
  write(file, content);
  CHECK_THROWS_WITH(load_problem(), has_text(message));
}

TEST_CASE("the shipped layouts are the generator's, with the stated counts") {
  const std::string congest = read_text(source_path("scenarios/layouts/congest.layout"));
  const std::string sparse = read_text(source_path("scenarios/layouts/sparse.layout"));
  CHECK(congest == generate_layout({}));
  CHECK(sparse ==
        generate_layout({.block_columns = 4, .block_rows = 2, .aisle = 3, .stations = 6, .robots = 22}));
  CHECK(read_text(source_path("scenarios/layouts/fulfilment.layout")) == generate_layout({.block_columns = 16,
                                                                                          .stations = 4,
                                                                                          .robots = 24,
                                                                                          .one_way = true,
                                                                                          .queue = 5,
                                                                                          .empty = 0.12,
                                                                                          .replenishment = 2,
                                                                                          .chargers = 6}));
  const auto counts = [](const std::string& layout) {
    return std::array{std::ranges::count(layout, 'R'), std::ranges::count(layout, 'S'),
                      std::ranges::count(layout, 'P')};
  };
  CHECK(counts(congest) == std::array{50L, 600L, 8L});
  CHECK(counts(sparse) == std::array{22L, 80L, 6L});
  CHECK(counts(generate_layout({.block_columns = 2, .stations = 3, .robots = 23})) ==
        std::array{23L, 60L, 3L});
  CHECK_THROWS_WITH(generate_layout({.block_width = 3}), has_text("touch no aisle"));
}

}  // namespace
}  // namespace kinofleet
