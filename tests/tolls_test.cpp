// The user's own tolls.

#include <fmt/core.h>

#include "kinofleet/tools/run/simulation.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// Random goals lie on its `e` cells.
std::string map_with_goals(const std::vector<std::string>& rows) { return Json{{"layout", rows}}.dump(); }

/// Two rooms, joined by a corridor along the top and one along the bottom. Goals lie in the middle row.
std::string two_corridors(int height) {
  std::vector<std::string> rows;
  for (int y = 0; y < height; ++y) {
    const char goal = y == height / 2 ? 'e' : '.';
    rows.push_back(fmt::format("{0}..{1}..{0}", goal, std::string(9, y == 0 || y == height - 1 ? '.' : '@')));
  }
  return map_with_goals(rows);
}

/// Of the passes through the middle of either corridor.
double share_below(const Finished& run, int middle) {
  std::array<int, 2> passes{};
  std::map<int, int> columns;  // By robot.
  for (const TraceAction& action : run.actions()) {
    if (action.kind != ActionKind::move) continue;
    const auto [last, is_first] = columns.try_emplace(action.robot, action.to.x);
    if ((std::exchange(last->second, action.to.x) > middle) != (action.to.x > middle))
      ++passes[action.to.y == 0 ? 0 : 1];
  }
  REQUIRE(passes[0] + passes[1] > 20);
  return static_cast<double>(passes[1]) / (passes[0] + passes[1]);
}

TEST_CASE("a toll on one of two equal corridors sends the traffic through the other") {
  const std::string planner = GENERATE("mass-lns", "pibt-adg");
  const std::string guidance = GENERATE("0", "1");
  CAPTURE(planner, guidance);
  const Sandbox box;
  std::string top = "x,y,heading,seconds\n";
  std::string bottom = "X;Y;Heading;Seconds\n";
  for (int x = 3; x < 12; ++x) {
    top += fmt::format("{0},0,E,10\n{0},0,W,10\n", x);
    bottom += fmt::format("{0};4;e;10,5\n{0};4;w;10,5\n", x);
  }
  box.write("top.csv", top);
  box.write("bottom.csv", bottom);
  const auto share = [&](const std::string& file) {
    return share_below(
        run_checked(box.load(two_corridors(5), {"robots.count=3", "duration=1500", "planner.name=" + planner,
                                                "planner.guidance=" + guidance, "planner.tolls=" + file})),
        7);
  };
  CHECK(share("top.csv") > 0.9);
  CHECK(share("bottom.csv") < 0.1);
}

TEST_CASE("a long way round a toll is no stall, and no case for the last resort") {
  const std::string planner = GENERATE("mass-lns", "pibt-adg");
  const Sandbox box;
  box.write("tolls.csv", "x,y,heading,seconds\n1,0,E,1000\n1,0,W,1000\n");
  std::vector<std::string> rows(150, ".@.");
  rows.front() = "e.e";
  rows.back() = "...";
  const Finished run =
      run_checked(box.load(map_with_goals(rows), {"robots.count=1", "duration=2000",
                                                  "planner.name=" + planner, "planner.tolls=tolls.csv"}));
  CHECK(run.metrics.goals > 5);
  CHECK(run.metrics.rescues == 0);
  CHECK(run.metrics.stalls.empty());
}

TEST_CASE("a toll is paid for leaving a cell, and slows no robot down") {
  const Sandbox box;
  box.write("tolls.csv", "x,y,heading,seconds\n1,0,E,50\n");
  LoadedConfig tolled = box.load(map_with_goals({"e..e"}),
                                 {"robots.count=1", "planner.name=mass-lns", "planner.tolls=tolls.csv"});
  const Tolls tolls(tolled.scenario.world->grid(), *tolled.scenario.tolls);
  CHECK(tolls.along(1, {2, kEast}) == 50 * kSecond);
  CHECK(tolls.along(0, {1, kEast}) == 0);
  CHECK(run_checked(tolled).metrics.goals ==
        run_checked(box.load(map_with_goals({"e..e"}), {"robots.count=1", "planner.name=mass-lns"}))
            .metrics.goals);
}

TEST_CASE("bad tolls are refused with their line") {
  const auto [rows, message] = GENERATE(table<std::string, std::string>({
      {"0,3,E,1", "tolls.csv:2: [0, 3] is off"},
      {"0,0,up,1", "must be N, E, S or W"},
      {"0,0,E,-1", "from 0 to 1000"},
      {"0,0,E,nan", "from 0 to 1000"},
      {"0,0,E,1\n0,0,E,2", "tolls.csv:3: line 2 is for leaving [0, 0] to the E too"},
  }));
  const Sandbox box;
  box.write("tolls.csv", "x,y,heading,seconds\n" + rows + "\n");
  CHECK_THROWS_WITH(box.load(map_with_goals({"e..e"}),
                             {"robots.count=1", "planner.name=mass-lns", "planner.tolls=tolls.csv"}),
                    has_text(message));
}

TEST_CASE("tolls that can have no effect get a warning") {
  const Sandbox box;
  box.write("tolls.csv", "x,y,heading,seconds\n0,0,N,1\n");
  const auto warning = [&](const std::string& planner) {
    return box
        .load(map_with_goals({"e..e"}),
              {"robots.count=1", "planner.name=" + planner, "planner.tolls=tolls.csv"})
        .warnings.at(0);
  };
  CHECK_THAT(warning("mass-lns"), has_text("tolls.csv:2: no robot can leave this cell that way"));
  CHECK_THAT(warning("mass"), has_text("planner.tolls has no effect on mass"));
}

TEST_CASE("the weights of a map become tolls on request") {
  const std::string lsmart = R"({"layout": ["e.", ".e"], "weight": true, "weights_matrix":
      [5,1,-1,-1,1,1,1, -1,1,1,-1,1,1,1, 1,-1,-1,1,1,1,1, -1,-1,1,3,1,1,1]})";
  const std::string rhcr =
      "Grid size (x, y)\n2,2\nid,type,station,x,y,n,w,s,e,wait\n0,Induct,0,0,0,1,inf,inf,5,1\n"
      "1,Travel,None,0,1,inf,inf,1,1,1\n2,Travel,None,1,0,1,1,inf,inf,1\n3,Eject,1,1,1,inf,1,3,inf,1\n";
  const std::string map = GENERATE(true, false) ? lsmart : rhcr;
  const Sandbox box;
  const LoadedConfig plain = box.load(map, {"robots.count=1", "planner.name=pibt-adg"});
  CHECK(plain.scenario.tolls == nullptr);
  CHECK_THAT(plain.warnings.at(0), has_text("planner.map_tolls"));

  const LoadedConfig tolled =
      box.load(map, {"robots.count=1", "planner.name=pibt-adg", "planner.map_tolls=true"});
  CHECK(tolled.warnings.empty());
  // A cell takes 0.5 s at top speed.
  CHECK(*tolled.scenario.tolls == Tolls::Table{{0, 2 * kSecond, 0, 0}, {}, {}, {kSecond, 0, 0, 0}});
  CHECK_THROWS_WITH(box.load(map_with_goals({"e..e"}),
                             {"robots.count=1", "planner.name=pibt-adg", "planner.map_tolls=true"}),
                    has_text("has no weights by cell"));
}

TEST_CASE("tolls that are set before a run are those of a file, and tolls of zero are none") {
  const std::string planner = GENERATE("mass-lns", "pibt-adg");
  const Sandbox box;
  box.write("floor.layout", two_corridors(5));
  box.write("tolls.csv", "x,y,heading,seconds\n7,0,E,600\n7,0,W,600\n");
  const auto robots = [&](const std::vector<std::string>& more, std::optional<double> toll) {
    std::vector<std::string> settings = {"robots.count=4", "duration=300", "planner.name=" + planner};
    settings.insert(settings.end(), more.begin(), more.end());
    Simulation simulation(box.path("floor.layout"), settings);
    std::vector<double> tolls(std::size_t{15} * 5 * 4);
    tolls[7 * 4 + kEast] = tolls[7 * 4 + kWest] = toll.value_or(0);
    while (!simulation.done()) {
      if (toll) simulation.set_tolls(tolls);
      simulation.run_until(simulation.time() + 7);
    }
    return simulation.finish()["robots"];
  };
  CHECK(robots({}, 600) == robots({"planner.tolls=tolls.csv"}, {}));
  CHECK(robots({"planner.tolls=tolls.csv"}, 0) == robots({}, {}));
  CHECK(robots({}, 600) != robots({}, {}));
}

}  // namespace
}  // namespace kinofleet
