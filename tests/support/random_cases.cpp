#include "random_cases.hpp"

#include <fmt/core.h>

#include "catch.hpp"
#include "kinofleet/scenarios/generator.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "sandbox.hpp"

namespace kinofleet {
namespace {

World random_world(Random& random) {
  const Grid grid = random_grid(random, 9);
  const double cell_size = random.between(0.6, 2);
  const Limits unloaded = random_limits(random);
  return world_of(grid, cell_size, unloaded, random_limits(random));
}

}  // namespace

Limits random_limits(Random& random) {
  return {random.between(0.5, 3), random.between(0.3, 2), random.between(0.3, 2), random.between(0.2, 1.5),
          random.between(0.5, 2.5)};
}

Grid random_grid(Random& random, int most_side) {
  const int width = 1 + random.below(most_side);
  const int height = 2 + random.below(most_side - 1);
  const double walls = random.between(0, 0.3);
  std::vector<Terrain> terrain(static_cast<std::size_t>(width) * height, Terrain::floor);
  for (Terrain& cell : terrain) {
    if (random.between(0, 1) < walls) cell = random.below(3) == 0 ? Terrain::storage : Terrain::wall;
  }
  terrain[0] = Terrain::floor;
  return {width, height, terrain};
}

Grid with_random_exits(Random& random, const Grid& grid) {
  const double closed = random.between(0.02, 0.35);
  std::vector<Ways> exits(grid.size());
  for (Ways& ways : exits) {
    for (const Heading way : kHeadings) ways |= random.between(0, 1) < closed ? 0 : way_bit(way);
  }
  return grid.with_exits(std::move(exits));
}

Cell random_free_cell(Random& random, const Grid& grid) {
  Cell cell = random.below(grid.size());
  while (!grid.is_free(cell)) cell = random.below(grid.size());
  return cell;
}

RandomWarehouse::RandomWarehouse(std::uint64_t seed, bool one_way) {
  Random random(seed, Stream::starts);
  WarehouseShape shape{.block_columns = 3 + random.below(3),
                       .block_rows = 1 + random.below(2),
                       .block_width = 1 + random.below(2),
                       .block_height = 2 + random.below(3),
                       .aisle = 1 + random.below(2),
                       .lanes = 1 + random.below(3),
                       .stations = 1 + random.below(3),
                       .robots = 2 + random.below(7)};
  if (one_way) {
    shape.one_way = true;
    shape.queue = 2 * random.below(3);
    shape.stations = 1;
    shape.empty = 0.3;
  }
  layout = generate_layout(shape);
  for (const char* group : {"robots", "robots.loaded"}) {
    const Limits limits = random_limits(random);
    settings.push_back(fmt::format(
        R"({}={{"max_speed":{},"acceleration":{},"deceleration":{},"turn_90":{},"turn_180":{}}})", group,
        limits.max_speed, limits.acceleration, limits.deceleration, limits.turn_90, limits.turn_180));
  }
  settings.push_back(fmt::format("cell_size={}", random.between(0.5, 2)));
  settings.push_back(fmt::format("tasks.serve={}", random.between(0, 6)));
  settings.push_back(fmt::format("tasks.kind={}", random.below(4) == 0 ? "random" : "shelves"));
  settings.push_back(
      fmt::format("tasks.assigner={}", random.pick(std::array{"nearest", "matching", "round-robin"})));
  settings.push_back(fmt::format("planner.period={}", random.between(2, 7)));
  settings.push_back(fmt::format("seed={}", seed));
  if (!one_way) return;
  settings.push_back(fmt::format("tasks.storage={}", random.pick(std::array{"fixed", "nearest", "random"})));
  settings.emplace_back(R"(tasks.attach={"exponential": 2})");
}

SearchCase::SearchCase(std::uint64_t seed)
    : random(seed, Stream::planner), world(random_world(random)), episode{world} {
  const Grid& grid = world.grid();
  RobotState& robot = episode.robots.emplace_back();
  robot.start = robot.before = {{random_free_cell(random, grid), random.pick(kHeadings)}};
  const bool one_shot = random.below(2) == 0;
  episode.horizon = one_shot ? kForever : from_seconds(random.between(5, 40));
  for (int goals = random.below(3); goals > 0; --goals) {
    const bool lifts = robot.goals.empty() && random.below(3) == 0;
    robot.goals.push_back({lifts ? ActionKind::attach : ActionKind::visit,
                           random.pick(grid.cells_of(Terrain::floor)), from_seconds(random.between(0, 3))});
  }
  if (one_shot || robot.goals.empty()) {
    robot.goals.push_back({ActionKind::park, random.pick(grid.cells_of(Terrain::floor))});
    if (random.below(2) == 0) robot.goals.back().heading = random.pick(kHeadings);
  }
  itinerary = make_itineraries(episode)[0];

  reservations.reset(grid.size(), 2);
  for (int stays = random.below(2 * grid.size() + 1); stays > 0; --stays) {
    const Time begin = from_seconds(random.between(1, 45));
    const Time end = random.below(40) == 0 ? kForever : begin + from_seconds(random.between(0.2, 6));
    reservations.reserve(random_free_cell(random, grid), {{begin, end}, 1});
  }
}

std::optional<Route> SearchCase::solve(RobotSearch& search) const {
  SafeIntervals safe;
  safe.reset(reservations, 0, 0);
  return search.find(episode, itinerary, safe);
}

bool SearchCase::is_free(Cell cell, Interval interval) const {
  return std::ranges::none_of(reservations.at(cell),
                              [&](const auto& stay) { return stay.interval.overlaps(interval); });
}

void SearchCase::require_valid(const Route& route) const {
  REQUIRE(find_plan_fault(episode, {&route.plan, 1}).value_or("valid") == "valid");
  for_each_stay(world, itinerary.start, route.plan,
                [&](Cell cell, Interval stay) { REQUIRE(is_free(cell, stay)); });
}

}  // namespace kinofleet
