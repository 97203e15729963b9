// Tolls, and the rough tables that large floors need.

#include <atomic>

#include <fmt/core.h>

#include "kinofleet/planners/guidance/assigned_tolls.hpp"
#include "kinofleet/planners/guidance/lanes.hpp"
#include "kinofleet/planners/guidance/learnt_tolls.hpp"
#include "kinofleet/planners/guidance/rough_tables.hpp"
#include "kinofleet/scenarios/generator.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "support/random_cases.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("learnt tolls charge for going against the traffic that has been seen") {
  const World world = world_of(Grid(9, 2, std::vector(18, Terrain::floor)), 1.0, {}, {});
  const Standing start{{0, kEast}};
  Episode episode{world, 0, 30 * kSecond, 0, {{start, {}, start, {{ActionKind::visit, 8}}, {}}}};
  LearntTolls guidance({.oncoming = 1}, 1);
  CHECK(guidance.world(episode, [] {}).tolls().highest() == 0);
  guidance.observe(episode, std::array{Plan{{ActionKind::move, 0, 8 * kSecond, {8, kEast}}}},
                   episode.horizon);
  episode.now = 100 * kSecond;
  const Tolls& tolls = guidance.world(episode, [] {}).tolls();
  CHECK(tolls.along(8, {0, kWest}) > 0);
  CHECK(tolls.along(0, {8, kEast}) == 0);
  CHECK(tolls.along(17, {9, kWest}) == 0);
}

TEST_CASE("learnt tolls are renewed only once robots have had time for enough moves") {
  const World world = world_of(Grid(9, 2, std::vector(18, Terrain::floor)), 1.0, {}, {});
  const Standing start{{0, kEast}};
  Episode episode{world, 0, 30 * kSecond, 0, {{start, {}, start, {{ActionKind::visit, 8}}, {}}}};
  LearntTolls guidance({.oncoming = 1, .moves_to_learn = 5}, 1);
  const auto drive_for = [&](int seconds) {
    guidance.observe(episode,
                     std::array{Plan{{ActionKind::move, episode.now, episode.now + 8 * kSecond, {8, kEast}}}},
                     episode.now + seconds * kSecond);
    episode.now += 1000 * kSecond;
    return guidance.world(episode, [] {}).tolls().highest();
  };
  CHECK(guidance.world(episode, [] {}).tolls().highest() == 0);
  CHECK(drive_for(10) == 0);
  CHECK(drive_for(500) > 0);
}

TEST_CASE("neighbouring aisles get opposite directions, however far apart they are") {
  const LoadedConfig config = Sandbox().load(
      generate_layout({.block_columns = 3, .block_width = 1, .lanes = 1, .stations = 1, .robots = 1}));
  const Grid& grid = config.scenario.world->grid();
  const auto unusual = find_unusual_ways(grid);
  for (int x = 0; x + 2 < grid.width(); x += 2) {
    CHECK(unusual[grid.cell(x, 4)][kNorth] != unusual[grid.cell(x, 4)][kSouth]);
    CHECK(unusual[grid.cell(x, 4)][kNorth] != unusual[grid.cell(x + 2, 4)][kNorth]);
  }
}

/// Robots that all stand in one cell, with a visit to another.
Episode all_bound_for(const World& world, int robots, Cell from, Cell to) {
  const Standing start{{from, kEast}};
  return {world, 0, 30 * kSecond, 0,
          std::vector(robots, RobotState{start, {}, start, {{ActionKind::visit, to}}, {}})};
}

TEST_CASE("assigned tolls charge for going against the expected traffic, and follow a shift in demand") {
  // A corridor along the top, and one down the left.
  std::vector terrain(400, Terrain::wall);
  for (int at = 0; at < 20; ++at) terrain[at] = terrain[static_cast<std::size_t>(at) * 20] = Terrain::floor;
  const World world = world_of(Grid(20, 20, terrain), 1.0, {}, {});
  AssignedTolls assigned({.crowded = 10});
  const auto tolls_for = [&](Cell to) -> const Tolls& {
    return assigned.world(all_bound_for(world, 1, 0, to), [] {}).tolls();
  };
  const Tolls& first = tolls_for(19);
  CHECK(first.along(15, {5, kWest}) > first.along(5, {15, kEast}));
  CHECK(first.along(5, {15, kEast}) > 0);
  CHECK(first.along(100, {300, kSouth}) == 0);
  // Fewer new journeys than twice the old ones change nothing.
  CHECK(tolls_for(380).along(100, {300, kSouth}) == 0);
  for (int round = 0; round < 1000; ++round) tolls_for(round % 2 == 0 ? 20 : 380);
  const Tolls& later = tolls_for(380);
  CHECK(later.along(100, {300, kSouth}) > 10 * later.along(5, {15, kEast}));
}

/// Too large for exact tables, with scattered walls.
Grid large_grid(Random& random, bool one_way) {
  std::vector<Terrain> terrain(std::size_t{260} * 110);
  for (Terrain& cell : terrain) cell = random.below(12) == 0 ? Terrain::wall : Terrain::floor;
  const Grid grid(260, 110, terrain);
  return one_way ? with_random_exits(random, grid) : grid;
}

TEST_CASE("times from sweeps of a region are those of whole tables, with any vectors") {
  const int seed = GENERATE(range(0, 6));
  Random random(seed, Stream::starts);
  const Grid grid = large_grid(random, seed % 3 == 2);
  const Kinematics kinematics(random_limits(random), 1.0, longest_move(grid));
  const Grid reversed = grid.reversed();
  const TravelTimes times(grid, {{kinematics, kinematics}});
  const TravelTimes small_cache(grid, {{kinematics, kinematics}}, 1);
  for (int pair = 0; pair < 4; ++pair) {
    const Pose from{random_free_cell(random, grid), random.pick(kHeadings)};
    const Cell to = random_free_cell(random, grid);
    const auto exact = times.to({to});
    CAPTURE(seed, from.cell, to);
    CHECK(small_cache.between(from.cell, {to}) == exact->from_cell(from.cell));
    if (exact->from(from) == kForever) continue;
    std::array<Time, 4> ready{};
    for (const Heading way : kHeadings) ready[way] = kinematics.turn_time(from.heading, way);
    CHECK(
        std::ranges::min(TravelSweep(reversed, kinematics, false).earliest_arrivals(from.cell, ready, to)) ==
        exact->from(from));
    std::vector<Time> rough;
    for (const int lanes : TravelSweep::supported_lanes()) {
      TravelTable table;
      TravelSweep(grid, kinematics, false, nullptr, lanes)
          .fill_roughly(table, to, Region::around(grid, from.cell, to, 9));
      rough.push_back(table.from(from));
    }
    CHECK(std::ranges::count(rough, rough[0]) == std::ssize(rough));
    CHECK(rough[0] > exact->from(from) - kSecond / 4);
  }
}

TEST_CASE("times from very many cells at once are those of their tables") {
  const int seed = GENERATE(1, 2);
  Random random(seed, Stream::starts);
  const Grid grid = large_grid(random, seed == 2);
  const Kinematics kinematics(random_limits(random), 1.0, longest_move(grid));
  const TravelTimes times(grid, {{kinematics, kinematics}});
  const Cell origin = random_free_cell(random, grid);
  const auto table = times.outwards_from(origin, false);
  std::vector<Cell> cells = {origin};
  std::vector<Time> expected = {0};
  while (cells.size() < 20) {
    if (const Cell cell = random_free_cell(random, grid); table->from_cell(cell) < kForever) {
      cells.push_back(cell);
      expected.push_back(table->from_cell(cell));
    }
  }
  const std::vector origins(48'000'000 / (16 * grid.free_count()) * 11 / 10, Destination{origin});
  CHECK(times.outwards_to(origins, cells) == std::vector(origins.size(), expected));
  CHECK(times.tables_built() == 1 + std::ssize(origins));  // None was looked up.
}

TEST_CASE("assigned tolls are renewed when robots go over from fetching shelves to carrying them") {
  const World world = world_of(Grid(12, 3, std::vector(36, Terrain::floor)), 1.0, {}, {});
  const auto renewals = [&](bool loaded) {
    Episode episode{world, 0, 30 * kSecond, 0, std::vector<RobotState>(8)};
    for (RobotState& robot : episode.robots) robot.goals = {{ActionKind::visit, 11}};
    AssignedTolls tolls({.oncoming = 1});
    std::ignore = tolls.world(episode, [] {});
    for (RobotState& robot : episode.robots) {
      robot.start.loaded = loaded;
      robot.goals[0].cell = 24;
    }
    int count = 0;
    std::ignore = tolls.world(episode, [&] { ++count; });
    return count;
  };
  CHECK(renewals(false) == 0);
  CHECK(renewals(true) > 0);
}

TEST_CASE("robots find their way on a large floor, also where it leads far from the straight line") {
  // A wall with a gap at one end only, which also runs through the goals' districts.
  std::string layout;
  for (int y = 0; y < 120; ++y)
    layout += y == 100 ? std::string(239, '@') + ".\n" : std::string(240, '.') + '\n';
  layout[0] = layout[2] = 'R';
  const std::string planner = GENERATE("mass-lns", "pibt-adg");
  const Finished run = run_checked(Sandbox().load_with_tasks(
      layout, {fmt::format("{}", 101 * 240 + 3), fmt::format("{}", 101 * 240 + 200)},
      {"planner.name=" + planner, "duration=900"}));
  REQUIRE(run.metrics.task_times.size() == 2);
  // Alone, the longer trip takes 304 s.
  CHECK(std::ranges::max(run.metrics.task_times) < (planner == "mass-lns" ? 330 : 400) * kSecond);
  CHECK(run.metrics.rescues == 0);
}

TEST_CASE(
    "work for several threads is done once, also within other such work, and an error reaches the caller",
    "[threads]") {
  std::vector<std::atomic<int>> done(40);
  for (int round = 0; round < 200; ++round)
    parallel_for(8, 3,
                 [&](int item, int) { parallel_for(5, 2, [&](int part, int) { ++done[5 * item + part]; }); });
  CHECK(std::ranges::all_of(done, [](const auto& count) { return count == 200; }));
  const auto fail_once = [](int item, int) {
    if (item == 5) throw std::runtime_error("five");
  };
  CHECK_THROWS_WITH(parallel_for(9, 3, fail_once), "five");
}

}  // namespace
}  // namespace kinofleet
