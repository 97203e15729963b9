// The parts of the engine, each by itself.

#include "kinofleet/sim/errands/charging.hpp"
#include "kinofleet/sim/errands/parking.hpp"
#include "kinofleet/sim/errands/sheltering.hpp"
#include "kinofleet/sim/simulation/clock.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("the clock keeps its beat through a sleep, which a halt ends") {
  const Delays delays{.scripted = {{0, 10 * kSecond, kSecond}, {0, 52 * kSecond, kSecond}}};
  Clock clock(delays, 1, 0, 70 * kSecond);
  std::string ticks;
  while (const auto tick = clock.next(kForever)) {
    if (tick->kind == Clock::Kind::look_at_queues) continue;
    ticks += (tick->kind == Clock::Kind::halt ? " halt " : " ") + std::to_string(tick->time / kSecond);
    if (tick->skipped) ticks += " after " + std::to_string(*tick->skipped);
    if (tick->kind != Clock::Kind::episode) continue;
    tick->time == 20 * kSecond ? clock.sleep(10 * kSecond, kForever) : clock.beat(10 * kSecond);
  }
  CHECK(ticks == " 0 halt 10 10 20 halt 52 after 3 60");
}

TEST_CASE("a course has the cells, metres and times of its move") {
  const World world = world_of(Grid(3, 9, std::vector(27, Terrain::floor)), 0.5, {}, {});
  const Action move{ActionKind::move, kSecond, kSecond + world.kinematics(false).move_time(4), {1, kNorth}};
  const Course course = world.course({{13, kNorth}}, move);
  CHECK(course.cells() == 4);
  CHECK(course.cell(1) == 10);
  CHECK(course.index_of(4) == 3);
  CHECK(course.metres() == 2);
  // It speeds up for 2 s over 1 m, and brakes likewise.
  CHECK(course.cells_at(3 * kSecond) == Approx(2));
  CHECK(to_seconds(course.stay(1).end) == Approx(3).margin(1e-3));
}

TEST_CASE("a flood lists cells by their steps, and knows the way back") {
  const Grid grid = Sandbox().load("R@.\n...\n").scenario.world->grid();
  const auto can_go = [&](const Reached& at, Heading way) { return can_step(grid, at.cell, way, {}); };
  const std::vector<Reached> all = flood(grid, std::array{0}, can_go);
  REQUIRE(all.size() == 5);
  CHECK(std::array{all.back().cell, all.back().steps, all[all.back().from].cell} == std::array{2, 4, 5});
  CHECK(flood(grid, std::array{0}, can_go, [](const Reached& at) { return at.cell == 4; }).size() == 3);
}

/// Robots at rest on a floor, with no engine.
struct Bench {
  Bench(const std::string& layout, const std::vector<std::string>& settings)
      : scenario(Sandbox().load(layout, settings).scenario),
        floor(*scenario.world, {scenario.calendar(), false, true, scenario.period}),
        work(ListedWork(scenario.tasks, scenario.starts.size()), scenario.tasks, scenario.world->grid(),
             scenario.starts.size()) {
    for (int id = 0; const Pose start : scenario.starts) {
      robots.push_back({{start}, {}, {start}, {}, {}});
      if (scenario.power) gauges.emplace_back(scenario.power->of(id), start, scenario.power->levels[id]);
      ++id;
    }
  }

  /// Begins an episode.
  Round at(Time now) {
    floor.add_obstacles(robots);
    episode.emplace(Episode{floor.lasting(), now, now + scenario.window, 0, robots});
    floor.seal(*episode, [](const std::vector<Cell>&) { return 0; });
    floor.survey(*episode);
    return {*episode, scenario.tasks, floor, work, gauges};
  }

  Scenario scenario;
  Floor floor;
  Workload work;
  std::vector<RobotState> robots;
  std::vector<Gauge> gauges;
  std::optional<Episode> episode;
};

TEST_CASE("the floor has a new revision for each change, and a way out for a robot in a closed area") {
  Bench bench("R...R\n.....\n", {R"(calendar=[{"from": 600, "until": 700, "area": [0, 0, 1, 1]}])"});
  const auto is_blocked = [&](Cell cell) {
    return bench.floor.open().grid().terrain(cell) == Terrain::blocked;
  };
  bench.at(0);
  CHECK(bench.floor.revision() == 0);
  const Round round = bench.at(590 * kSecond);
  CHECK(bench.floor.revision() == 1);
  CHECK(std::array{is_blocked(0), is_blocked(1), is_blocked(5), is_blocked(6)} ==
        std::array{false, false, true, true});
  CHECK(&bench.floor.lasting() == bench.scenario.world.get());
  Sheltering().give_stays(round, std::array{0, 1});
  CHECK(bench.work[0].stay.value().purpose == Purpose::leave_area);
  CHECK(bench.work[0].stay.value().cell == 3);
  CHECK_FALSE(bench.work[1].stay);
  bench.at(595 * kSecond);
  CHECK(bench.floor.revision() == 1);
  bench.at(700 * kSecond);
  CHECK(bench.floor.revision() == 2);
  CHECK_FALSE(is_blocked(5));
  bench.robots[1].start.since = kOutForGood;
  bench.at(705 * kSecond);
  CHECK(bench.floor.revision() == 3);
  CHECK(is_blocked(4));
  CHECK_FALSE(bench.floor.reach().includes(4));
}

TEST_CASE("a robot parks on the nearest parking cell that is no goal of another, and cuts nothing off") {
  Bench bench("R@R@@\n..R..\n@@R@@\n", {"robots.count=2"});
  bench.robots[0].start.pose.cell = 8;
  bench.robots[1].goals = {{ActionKind::visit, 2}};
  Parking parking(*bench.scenario.world, 2);
  parking.give_stays(bench.at(0), std::array{0});
  CHECK(bench.work[0].stay.value().cell == 12);
}

TEST_CASE("the emptiest robot gets the charger, and the next takes no task while it waits") {
  Bench bench("C@@@\nRRR.\n", {"battery={}"});
  const Power& power = *bench.scenario.power;
  for (const auto& [robot, share] : {std::pair(0, 0.2), std::pair(1, 0.1), std::pair(2, 0.7)})
    bench.gauges[robot] = {power.battery, bench.scenario.starts[robot], share * power.battery.capacity};
  Charging charging(power, *bench.scenario.world, {.period = bench.scenario.period});
  const Round round = bench.at(0);
  charging.review(round, {});
  CHECK(std::array{charging.allows_work(round, 0), charging.allows_work(round, 2)} ==
        std::array{false, true});
  charging.begin(round, {});
  charging.give_stays(round, {});
  CHECK(bench.work[1].charger() == 0);
  CHECK(bench.work[1].assignments.at(0).purpose == Purpose::charge);
  CHECK_FALSE(bench.work[0].charger());
  CHECK(charging.keeps_busy(0) == std::string(why::kCharger));
  CHECK(charging.keeps_busy(2) == nullptr);
  ErrandTally tally;
  charging.add_to(tally, 9 * kSecond);
  CHECK(tally.waited_for_chargers == 9 * kSecond);
}

}  // namespace
}  // namespace kinofleet
