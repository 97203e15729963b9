#include <fmt/core.h>

#include "kinofleet/scenarios/generator.hpp"
#include "kinofleet/sim/dispatch/forecourts.hpp"
#include "kinofleet/sim/dispatch/station_control.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

double places_at_first_station(const std::string& layout) {
  const LoadedConfig config = Sandbox().load(layout);
  return Forecourts(config.scenario.world->grid(), config.scenario.tasks.stations).places(0);
}

TEST_CASE("a forecourt is the floor near a station on which robots can pass each other") {
  // Seven cells make a place.
  CHECK(places_at_first_station("R@@S@@@\n.......\n.......\n@@@P@@@\n") == Approx(2));
  CHECK(places_at_first_station("R@@S@@@\n.......\n.......\n@@P@P@@\n") == Approx(1));
  CHECK(places_at_first_station("R@@S@@@\n.......\n.......\n@@@.@@@\n@@@.@@@\n@@@P@@@\n") == Approx(2));
  CHECK(places_at_first_station("R@@S@@@\n.......\n@@@P@@@\n") == 0);
  CHECK(places_at_first_station("R@@S@@@\n.......\n.......\nv@@@@@^\n>>>P>>^\n") == 0);
}

/// A hall with a station at each end and one between. Robots 0 and 1 ask for the eastern one, in that order,
/// from the west and from the east. Robot 2 is already bound there, and the others stand before the middle
/// one.
struct Hall {
  explicit Hall(const std::string& queue) {
    const std::string shelves = "S" + std::string(58, '@') + "SS\n";
    const std::string lane = std::string(61, '.') + '\n';
    const std::string side(29, '@');
    config = Sandbox().load(shelves + lane + lane + "P" + side + "P" + side + "P\n",
                            {"robots.count=11", "tasks.station_queue=" + queue});
  }

  std::vector<bool> admitted(int standing, Time now, bool is_one_bound = true) const {
    const Scenario& scenario = config.scenario;
    const Grid& grid = scenario.world->grid();
    Workload work(ListedWork(scenario.tasks, 11), scenario.tasks, grid, 11);
    Episode episode{*scenario.world, now, now + 30 * kSecond, 0, std::vector<RobotState>(11)};
    for (int id = 0; RobotState & robot : episode.robots) {
      const Cell cell = id < 3 ? scenario.tasks.shelves[id] : grid.cell(id + (id < 3 + standing ? 23 : 0), 1);
      robot.before = robot.start = {{cell}, now, true};
      ++id;
    }
    for (int id = 0; id < (is_one_bound ? 3 : 2); ++id) {
      Assignment& assignment = work[id].assignments.emplace_back();
      assignment.trip.station = StationId{2};
      assignment.trip.goals = {{ActionKind::serve, scenario.tasks.stations[2].cell, 0}};
      assignment.clearance = id == 2 ? Assignment::Clearance::granted : Assignment::Clearance::queued;
      assignment.queued_since = id;
    }
    Floor floor(*scenario.world, {scenario.calendar(), true, true, scenario.period});
    StationControl({}, kForever).admit({episode, scenario.tasks, floor, work});
    const auto is_granted = [&](int id) {
      return work[id].assignments[0].clearance == Assignment::Clearance::granted;
    };
    return {is_granted(0), is_granted(1)};
  }

  LoadedConfig config;
};

TEST_CASE("a robot whose way leads through a crowd waits under its shelf, and others go first for a while") {
  const Hall hall("auto");
  CHECK(hall.admitted(5, 0) == std::vector{true, true});
  CHECK(hall.admitted(8, 0) == std::vector{false, true});
  CHECK(hall.admitted(8, 10 * kMinute) == std::vector{false, false});
  CHECK(hall.admitted(8, 0, false) == std::vector{true, true});
  CHECK(Hall("2").admitted(8, 0) == std::vector{true, true});
}

TEST_CASE("stations that stand far apart serve more with the room that they have") {
  const std::string layout =
      generate_layout({.block_columns = 24, .block_rows = 4, .stations = 3, .robots = 60});
  const auto goals = [&](const std::string& queue) {
    return run_checked(Sandbox().load(layout, {"duration=400", "planner.name=mass-lns", "planner.budget=0",
                                               "tasks.station_queue=" + queue}))
        .metrics.goals;
  };
  CHECK(goals("auto") > goals("1") * 105 / 100);
}

TEST_CASE("robots that the pickers cannot use cost no picks") {
  const auto orders = [&](int robots) {
    return Sandbox()
        .run_case("fulfilment", {"orders.pick=4", fmt::format("robots.count={}", robots)})
        .result["orders"];
  };
  // Seeds differ by about 1%. If spare robots all fetched shelves, they would cost 6%.
  CHECK(orders(80)["units"].get<double>() > 0.975 * orders(45)["units"].get<double>());
}

}  // namespace
}  // namespace kinofleet
