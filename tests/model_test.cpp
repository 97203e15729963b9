#include <queue>

#include "kinofleet/sim/engine/event_queue.hpp"
#include "kinofleet/sim/model/sweep/travel_sweep.hpp"
#include "support/catch.hpp"
#include "support/random_cases.hpp"

namespace kinofleet {
namespace {

/// Dijkstra over every turn and every move. Returns, by pose, the time to go and the same with a move first.
std::vector<std::array<Time, 2>> slow_table(const Grid& grid, const Kinematics& kinematics,
                                            const Tolls& tolls, Destination goal) {
  std::vector<std::array<Time, 2>> times(grid.size() * std::size_t{4}, {kForever, kForever});
  std::priority_queue<std::pair<Time, int>> open;
  const auto relax = [&](Cell cell, Heading heading, Time time) {
    if (time >= times[cell * 4 + heading][0]) return;
    times[cell * 4 + heading][0] = time;
    open.emplace(-time, cell * 4 + heading);
  };
  for (const Heading heading : kHeadings) {
    if (goal.heading.value_or(heading) == heading) relax(goal.cell, heading, 0);
  }
  while (!open.empty()) {
    const auto [negated, pose] = open.top();
    open.pop();
    const Heading heading = kHeadings[pose % 4];
    for (const Heading before : kHeadings)
      relax(pose / 4, before, kinematics.turn_time(before, heading) - negated);
    Cell cell = pose / 4;
    for (int cells = 1; grid.is_entered_from(cell, opposite(heading)); ++cells) {
      if (cell != goal.cell && !grid.is_passable(cell, goal.loaded)) break;
      cell -= grid.step(heading);
      const Time time = kinematics.move_time(cells) + tolls.along(cell, {pose / 4, heading}) - negated;
      relax(cell, heading, time);
      Time& moving = times[cell * 4 + heading][1];
      moving = std::min(moving, time);
    }
  }
  return times;
}

Grid open_floor(int width, int height) {
  return {width, height, std::vector(static_cast<std::size_t>(width) * height, Terrain::floor)};
}

TEST_CASE("moves take the times that the equations of motion give") {
  const Kinematics kinematics({}, 1.0, 100);
  CHECK(kinematics.move_time(1) == 2'828'428);
  CHECK(kinematics.move_time(2) == 4 * kSecond);
  CHECK(kinematics.move_time(8) == 8 * kSecond);
  CHECK(kinematics.move_time(100) == 54 * kSecond);
  CHECK(kinematics.occupancy(20, 0) == Interval{0, 2 * kSecond});
  CHECK(kinematics.occupancy(20, 10) == Interval{6'500'000, 7'500'000});
  CHECK(kinematics.occupancy(20, 20) == Interval{12 * kSecond, 14 * kSecond});
  CHECK(Kinematics({.max_speed = 1, .acceleration = 1, .deceleration = 0.25}, 0.5, 20).move_time(10) ==
        7'500'000);
}

TEST_CASE("looked-up occupancy matches the speed profile, for any limits") {
  for (int seed = 0; seed < 50; ++seed) {
    Random random(seed, Stream::starts);
    const double cell_size = random.between(0.2, 2);
    const int longest = 1 + random.below(60);
    const Kinematics kinematics(random_limits(random), cell_size, longest);
    for (int cells = 1; cells <= longest; ++cells) {
      const SpeedProfile profile = kinematics.fastest_profile(cells);
      REQUIRE_FALSE(profile.fault(cells * cell_size, kinematics.limits(), 1e-9));
      const int index = 1 + random.below(cells);
      const Interval stay = kinematics.occupancy(cells, index);
      CHECK(to_seconds(kinematics.move_time(cells)) == Approx(profile.duration()).margin(2e-6));
      CHECK(profile.position(to_seconds(stay.begin)) == Approx((index - 1) * cell_size).margin(1e-5));
      CHECK(profile.position(to_seconds(stay.end)) ==
            Approx(std::min(cells, index + 1) * cell_size).margin(1e-5));
    }
  }
}

TEST_CASE("travel tables equal Dijkstra's at every vector width, on one-way floors too") {
  for (int seed = 0; seed < 120; ++seed) {
    Random random(seed, Stream::starts);
    const Grid two_way = random_grid(random, 36);
    const Grid grid = seed < 60 ? two_way : with_random_exits(random, two_way);
    const Kinematics kinematics(random_limits(random), 1.0, longest_move(grid));
    Destination goal{random_free_cell(random, grid), random.below(2) == 0};
    if (random.below(2) == 0) goal.heading = random.pick(kHeadings);
    Tolls::Table leaving(grid.size());
    for (auto& cell : leaving) std::ranges::generate(cell, [&] { return random.below(kSecond); });
    const Tolls tolls = seed % 2 == 0 ? Tolls() : Tolls(grid, leaving);
    const auto expected = slow_table(grid, kinematics, tolls, goal);
    for (const int lanes : TravelSweep::supported_lanes()) {
      CAPTURE(seed, lanes);
      TravelTable table;
      TravelSweep(grid, kinematics, goal.loaded, &tolls, lanes).fill(table, goal.cell, goal.heading);
      int wrong = 0;
      for (int index = 0; index < grid.size() * 4; ++index) {
        const Pose pose{index / 4, kHeadings[index % 4]};
        if (!grid.is_free(pose.cell)) continue;
        wrong += static_cast<int>(std::array{table.from(pose), table.moving_from(pose)} != expected[index]);
      }
      CHECK(wrong == 0);
    }
  }
}

TEST_CASE("on one-way floors, times outwards and earliest arrivals agree with the tables") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed, Stream::starts);
    const Grid two_way = random_grid(random, 12);
    const World world = world_of(with_random_exits(random, two_way), 1.0, random_limits(random), {});
    const Pose from{random_free_cell(random, two_way), random.pick(kHeadings)};
    const Cell to = random_free_cell(random, two_way);
    const auto table = world.travel_times().to({to});
    CHECK(world.travel_times().outwards_from(from.cell, false)->from_cell(to) == table->from_cell(from.cell));
    if (table->from(from) >= kForever) continue;
    std::array<Time, 4> ready{};
    for (const Heading way : kHeadings) ready[way] = world.kinematics(false).turn_time(from.heading, way);
    const Grid reversed = world.grid().reversed();
    TravelSweep sweep(reversed, world.kinematics(false), false);
    CHECK(std::ranges::min(sweep.earliest_arrivals(from.cell, ready, to)) == table->from(from));
  }
}

TEST_CASE("travel tables hold trips of many hours") {
  const World world = world_of(open_floor(300, 2), 10, {.max_speed = 0.05}, {});
  const Time exact = world.kinematics(false).move_time(299);
  const Time tabled = world.travel_times().to({299})->from({0, kEast});
  CHECK(exact > 50'000 * kSecond);
  CHECK(tabled <= exact);
  CHECK(tabled > exact - kSecond / 10);
}

TEST_CASE("the table cache shares tables, keeps those in use, and drops the rest past its budget") {
  const Grid grid = open_floor(10, 10);
  const Kinematics kinematics({}, 1.0, 10);
  const TravelTimes cache(grid, {{kinematics, kinematics}}, 8000);
  const auto held = cache.to({0});
  for (Cell goal = 1; goal <= 20; ++goal) CHECK(cache.to({goal})->from_cell(goal + 2 * 10) == 4 * kSecond);
  CHECK(cache.to({0}) == held);
  CHECK(cache.to({20})->from_cell(20) == 0);
  CHECK(cache.tables_built() == 21);
  CHECK(cache.to({1})->from_cell(3) == 4 * kSecond);
  CHECK(cache.tables_built() == 22);
}

TEST_CASE("events run by time, then by insertion") {
  EventQueue<char> queue;
  for (const auto& [time, name] : {std::pair{5, 'c'}, {1, 'a'}, {5, 'd'}, {9, 'z'}})
    queue.schedule(time, name);
  std::string order;
  queue.run_until(5, [&](Time, char name) {
    order += name;
    if (name == 'a') queue.schedule(2, 'b');
    if (name == 'c') queue.schedule(5, 'e');
  });
  CHECK(order == "abcde");
}

}  // namespace
}  // namespace kinofleet
