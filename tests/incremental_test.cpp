// What is kept from episode to episode, or worked out by a short cut, must be what the long way gives.

#include "kinofleet/planners/mass_lns/remainder.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/sim/model/by_cell.hpp"
#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("a table of reservations that is edited equals one that is made anew") {
  constexpr int kCells = 6;
  constexpr int kRobots = 3;
  Random random(GENERATE(range(0, 5)), Stream::starts);
  Reservations edited;
  edited.reset(kCells, kRobots);
  std::map<std::pair<int, bool>, std::vector<Reservations::Claim>> wanted;
  for (int round = 0; round < 40; ++round) {
    const std::pair owner{random.below(kRobots), random.below(2) == 0};
    std::vector<Reservations::Claim>& claims = wanted[owner];
    std::erase_if(claims, [&](const auto&) { return random.below(4) == 0; });
    for (int more = random.below(4); more > 0; --more) {
      const Time begin = claims.empty() ? round : claims.back().interval.end;
      claims.push_back({random.below(kCells), {begin, begin + 1 + random.below(3)}});
    }
    edited.replace(owner.first, owner.second, claims);

    Reservations fresh;
    fresh.reset(kCells, kRobots);
    for (const auto& [whose, list] : wanted) {
      for (const auto [cell, interval] : list) fresh.reserve(cell, {interval, whose.first, whose.second});
    }
    CHECK(edited.stay_count() == fresh.stay_count());
    for (Cell cell = 0; cell < kCells; ++cell) CHECK(std::ranges::equal(edited.at(cell), fresh.at(cell)));
  }
}

TEST_CASE("the best plan of a lone robot is no worse for being cut anywhere and completed") {
  const World world = world_of(Grid(40, 30, std::vector(1200, Terrain::floor)), 1.0, {}, {});
  Random random(GENERATE(range(0, 10)), Stream::starts);
  RobotState robot;
  robot.before = robot.start = {{random.below(1200), random.pick(kHeadings)}};
  for (int goal = 0; goal < 3; ++goal)
    robot.goals.push_back({ActionKind::visit, random.below(1200), kSecond});
  const Episode episode{world, 0, 200 * kSecond, 0, {robot}};
  const Itinerary whole = make_itineraries(episode)[0];
  Reservations none;
  none.reset(1200, 1);
  SafeIntervals safe;
  safe.reset(none, 0, 0);
  Ssipp search(std::make_unique<BinaryAccelerationSolver>(), {});
  const Route best = search.find(episode, whole, safe).value_or(Route{});
  REQUIRE(count_goals(best.plan) == 3);
  for (Time time = 0; time < best.plan.back().end + 5 * kSecond; time += 1700 * kSecond / 1000) {
    CAPTURE(time);
    Remainder rest;
    rest.cut(episode, whole, best.plan, time);
    safe.reset(none, 0, rest.itinerary().start.since);
    const Route route = rest.complete(search, safe, kForever).value_or(Route{});
    CHECK_FALSE(find_fault_alone(episode, 0, route.plan));
    CHECK(route.cost == best.cost);
    CHECK(route.cost == whole.cost(world, route.plan));
    CHECK(rest.least_cost() <= route.cost);
  }
}

TEST_CASE("a cut keeps no action that outlasts the window, as nothing holds its cells then") {
  const World world = world_of(Grid(9, 1, std::vector(9, Terrain::floor)), 1.0, {}, {});
  RobotState robot;
  robot.goals = {{ActionKind::visit, 0, 10 * kSecond}, {ActionKind::visit, 8}};
  const Plan plan = {{ActionKind::visit, 0, 10 * kSecond, {0}}};
  for (const Time horizon : {9 * kSecond, 10 * kSecond}) {
    const Episode episode{world, 0, horizon, 0, {robot}};
    const Itinerary whole = make_itineraries(episode)[0];
    Remainder rest;
    rest.cut(episode, whole, plan, 5 * kSecond);
    CHECK(rest.is_whole() == (horizon < 10 * kSecond));
  }
}

TEST_CASE("the check of changed plans finds a collision exactly when the full check does") {
  constexpr int kSide = 6;
  const World world = world_of(Grid(kSide, kSide, std::vector(kSide * kSide, Terrain::floor)), 1.0, {}, {});
  Random random(1, Stream::starts);
  const auto wander = [&](Plan plan, Standing robot) {
    for (const Action& action : plan) robot = robot.after(action);
    for (int moves = random.below(3); moves > 0; --moves) {
      const Kinematics& kinematics = world.kinematics(robot);
      const Heading way = random.pick(kHeadings);
      if (world.grid().free_ahead(robot.pose.cell, way) == 0) continue;
      const int cells = 1 + random.below(world.grid().free_ahead(robot.pose.cell, way));
      const Time start =
          append_turn(plan, robot.pose, way, robot.since + random.below(4) * kSecond, kinematics);
      plan.push_back({ActionKind::move,
                      start,
                      start + kinematics.move_time(cells),
                      {world.grid().next(robot.pose.cell, way, cells), way}});
      robot = robot.after(plan.back());
    }
    return plan;
  };
  Episode episode{world, 0, kForever, 0, std::vector<RobotState>(4)};
  for (int id = 0; id < 4; ++id) episode.robots[id].before = episode.robots[id].start = {{id * (kSide + 1)}};
  int collisions = 0;
  for (int round = 0; round < 2000; ++round) {
    std::vector<Plan> plans = previous_plans(episode);
    const int id = random.below(4);
    plans[id].resize(random.below(std::min<std::size_t>(4, plans[id].size() + 1)));
    plans[id] = wander(plans[id], episode.robots[id].start);
    const auto fault = find_plan_fault(episode, plans);
    REQUIRE(find_plan_fault(episode, plans, PlanTiming::exact, Collisions::of_changes).has_value() ==
            fault.has_value());
    if (!fault) episode.robots[id].previous = plans[id];
    collisions += fault ? 1 : 0;
  }
  CHECK(collisions > 200);
  CHECK(collisions < 1800);
}

TEST_CASE("sorting by cell is sorting, however few the items are for the floor") {
  struct Item {
    Cell cell;
    int rank;

    auto operator<=>(const Item&) const = default;
  };
  const Grid grid(20, 20, std::vector(400, Terrain::floor));
  Random random(1, Stream::starts);
  std::vector<Item> items(GENERATE(0, 1, 7, 60, 2000));
  for (Item& item : items) item = {random.below(400), random.below(50)};
  const auto sorted = sorted_by_cell(grid, items, [](Item a, Item b) { return a.rank < b.rank; });
  std::ranges::sort(items);
  CHECK(std::ranges::equal(sorted, items));
}

TEST_CASE("a large floor keeps the tables that are held, and few others") {
  const Grid grid(250, 250, std::vector(62'500, Terrain::floor));
  const Kinematics kinematics({}, 1.0, 250);
  const TravelTimes cache(grid, {{kinematics, kinematics}});
  const auto held = cache.to({0});
  for (Cell goal = 1; goal <= 70; ++goal) CHECK(cache.to({goal})->from_cell(goal + 500) == 4 * kSecond);
  CHECK(cache.to({0}) == held);
  CHECK(cache.to({50})->from_cell(50) == 0);
  CHECK(cache.tables_built() == 71);
  CHECK(cache.to({1})->from_cell(1) == 0);
  CHECK(cache.tables_built() == 72);
}

}  // namespace
}  // namespace kinofleet
