#include <set>

#include "kinofleet/planners/sipp_ip/sipp_ip.hpp"
#include "kinofleet/sim/execution/dependency_executor.hpp"
#include "support/random_cases.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr Time kTick = kSecond / 2;

Time ticks_up(Time time) { return (time + kTick - 1) / kTick * kTick; }

/// The real primitives, with all times rounded outwards to ticks.
std::vector<Primitive> primitives_on_ticks(const Kinematics& kinematics, int longest) {
  std::vector<Primitive> primitives = derive_primitives(kinematics, longest, true);
  for (Primitive& primitive : primitives) {
    primitive.duration = ticks_up(primitive.duration);
    for (Interval& stay : primitive.occupancy)
      stay = {std::max<Time>(0, stay.begin) / kTick * kTick, ticks_up(stay.end)};
    primitive.occupancy.back().end = primitive.duration;
  }
  return primitives;
}

/// Breadth first through (tick, cell, heading, moving).
Time time_expanded_arrival(const World& world, const Reservations& taken, Pose start, Cell goal) {
  const auto is_free = [&](Cell cell, Interval interval) {
    return std::ranges::none_of(taken.at(cell),
                                [&](const auto& stay) { return stay.interval.overlaps(interval); });
  };
  const Kinematics& kinematics = world.kinematics(false);
  const auto primitives = primitives_on_ticks(kinematics, longest_move(world.grid()));
  std::set<std::tuple<Time, Cell, Heading, bool>> open = {{0, start.cell, start.heading, false}};
  while (!open.empty()) {
    const auto [time, cell, heading, moving] = open.extract(open.begin()).value();
    if (time > 80 * kSecond) break;
    if (!moving && cell == goal && is_free(cell, {time, kForever})) return time;
    for (const Heading to : kHeadings) {
      const Time end = time + std::max(kTick, kinematics.turn_time(heading, to));
      if (!moving && is_free(cell, {time, end})) open.emplace(end, cell, to, false);
    }
    for (const Primitive& primitive : primitives) {
      const int step = world.grid().step(heading);
      bool clear =
          primitive.starts_moving == moving && primitive.cells() <= world.grid().free_ahead(cell, heading);
      for (int index = 0; clear && index <= primitive.cells(); ++index) {
        clear = is_free(cell + index * step, primitive.occupancy[index].shifted(time));
      }
      if (clear)
        open.emplace(time + primitive.duration, cell + primitive.cells() * step, heading,
                     primitive.ends_moving);
    }
  }
  return kForever;
}

TEST_CASE("SIPP-IP equals a time-expanded search over the same primitives") {
  int delayed = 0;
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed, Stream::planner);
    const World world = world_of(Grid(9, 2, std::vector(18, Terrain::floor)), 1.0, {2, 1, 1, 1, 1.5}, {});
    const Standing start{{random.below(2) * 9, random.pick(kHeadings)}};
    const Cell goal = random.below(2) * 9 + 5 + random.below(4);
    const Episode episode{world, 0, kForever, 0, {{start, {}, start, {{ActionKind::park, goal}}, {}}}};
    Reservations taken;
    taken.reset(18, 2);
    for (int stays = 0; stays < 14; ++stays) {
      const Time begin = (2 + random.below(30)) * kTick;
      taken.reserve(random.below(18), {{begin, begin + (1 + random.below(6)) * kTick}, 1});
    }
    SafeIntervals safe;
    safe.reset(taken, 0, 0);
    const Itinerary itinerary = make_itineraries(episode)[0];
    const Time found =
        SippIp(primitives_on_ticks, {}).find(episode, itinerary, safe).value_or(Route{{}, kForever}).cost;
    REQUIRE(found == time_expanded_arrival(world, taken, start.pose, goal));
    delayed += static_cast<int>(found > itinerary.least_cost + kSecond);
  }
  CHECK(delayed > 30);
}

TEST_CASE("SIPP-IP's routes are valid for any limits") {
  int solved = 0;
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const SearchCase problem(seed);
    SippIp search([](const Kinematics& kinematics,
                     int longest) { return derive_primitives(kinematics, longest, true); },
                  {});
    if (const auto route = problem.solve(search)) {
      problem.require_valid(*route);
      ++solved;
    }
  }
  CHECK(solved > 200);
}

TEST_CASE("SIPP-IP finds a move that just fits between other robots") {
  const bool braking_margin = GENERATE(false, true);
  const int cells = GENERATE(3, 8, 9, 20);
  const World world = world_of(Grid(30, 1, std::vector(30, Terrain::floor)), 1.0, {}, {}, braking_margin);
  const Standing start{{0, kEast}};
  const Episode episode{world, 0, kForever, 0, {{start, {}, start, {{ActionKind::park, cells}}, {}}}};
  const Kinematics& kinematics = world.kinematics(false);
  Reservations taken;
  taken.reset(30, 2);
  for (Cell cell = 0; cell <= cells; ++cell) {
    const Interval stay = kinematics.occupancy(cells, cell);
    if (stay.begin > 0 && !braking_margin) taken.reserve(cell, {{0, stay.begin}, 1});
    if (cell < cells) taken.reserve(cell, {{stay.end, kForever}, 1});
  }
  SafeIntervals safe;
  safe.reset(taken, 0, 0);
  SippIp search(
      [](const Kinematics& limits, int longest) { return derive_primitives(limits, longest, true); }, {});
  CHECK(search.find(episode, make_itineraries(episode)[0], safe).value_or(Route()).cost ==
        kinematics.move_time(cells));
}

TEST_CASE("the published primitives take four cells to speed up and four to brake") {
  const auto primitives = derive_primitives(Kinematics({}, 1.0, 30), 30, false);
  REQUIRE(primitives.size() == 3);
  CHECK(std::array{primitives[0].cells(), primitives[1].cells(), primitives[2].cells()} ==
        std::array{4, 1, 4});
  CHECK(primitives[0].duration + primitives[1].duration + primitives[2].duration == 8'500'000);
}

TEST_CASE("a lone pp-adg robot crosses a straight aisle in the time-optimal time") {
  const Sandbox sandbox;
  const auto actions =
      run_checked(sandbox.load_with_tasks("R" + std::string(150, '.'), {"150"}, {"planner.name=pp-adg"}))
          .actions();
  REQUIRE(actions.size() >= 2);
  CHECK(actions[0].to == Point{150, 0});
  CHECK(actions[0].end == Approx(79).margin(1e-5));
  CHECK(actions[1].kind == ActionKind::visit);
}

TEST_CASE("the dependency graph lets robots follow each other, and refuses cycles and collisions") {
  const World world = world_of(Grid(3, 2, std::vector(6, Terrain::floor)), 1.0, {}, {});
  std::map<int, Time> departures;
  const auto try_steps = [&](const std::vector<Pose>& starts) {
    ActionSink sink([&](int robot, const Standing&, const Action& move) { departures[robot] = move.start; });
    DependencyExecutor executor(world, starts, PlanTiming::order_only);
    const Episode episode{world, 0, kForever, 0, executor.commit(0, sink)};
    std::vector<Plan> plans;
    plans.reserve(starts.size());
    for (const auto [cell, heading] : starts)
      plans.push_back({{ActionKind::move, 0, 1, {cell + world.grid().step(heading), heading}}});
    const auto fault = executor.adopt(episode, plans, {}, sink);
    executor.finish(100 * kSecond, sink);
    return fault.value_or("none");
  };
  CHECK_THAT(try_steps({{0, kEast}, {1, kSouth}, {4, kWest}, {3, kNorth}}), has_text("in a circle"));
  CHECK_THAT(try_steps({{0, kEast}, {1, kWest}}),
             has_text("robots 0 and 1 would swap places between [0, 0] and [1, 0]"));
  CHECK_THAT(try_steps({{0, kEast}, {2, kWest}}), has_text("would collide in [1, 0]"));
  CHECK(departures.empty());
  CHECK(try_steps({{0, kEast}, {1, kEast}}) == "none");
  CHECK(departures == std::map<int, Time>{{0, 2'828'428}, {1, 0}});
}

}  // namespace
}  // namespace kinofleet
