#include "kinofleet/planners/search/ssipp.hpp"

#include "kinofleet/planners/speed/bas.hpp"
#include "support/brute_force.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("SSIPP equals a brute-force search, with and without partial expansion and shortcuts") {
  Ssipp quick(std::make_unique<BinaryAccelerationSolver>(), {.takes_shortcuts = true});
  Ssipp partial(std::make_unique<BinaryAccelerationSolver>(), {}, true);
  Ssipp full(std::make_unique<BinaryAccelerationSolver>(), {}, false);
  int delayed = 0;
  int unsolvable = 0;
  for (int seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    const SearchCase problem(seed);
    const Time expected = brute_force_cost(problem);
    for (Ssipp* search : {&quick, &partial, &full}) {
      const auto route = problem.solve(*search);
      REQUIRE((route ? route->cost : kForever) == expected);
      if (route) problem.require_valid(*route);
    }
    unsolvable += static_cast<int>(expected == kForever);
    delayed += static_cast<int>(expected < kForever && expected > problem.itinerary.least_cost);
  }
  CHECK(quick.steps() < partial.steps());
  CHECK(delayed > 150);
  CHECK(unsolvable > 10);
}

TEST_CASE("a search that is out of time calls a slow solver no more, even within a step") {
  struct Slow final : SpeedSolver {
    explicit Slow(int& count) : calls(count) {}
    Time bound_arrival(const Ray& ray, int cells, Time& carry) override {
      return bas.bound_arrival(ray, cells, carry);
    }
    std::optional<Move> solve(const Ray& ray, int cells, Interval arrival) override {
      ++calls;
      return bas.solve(ray, cells, arrival);
    }
    [[nodiscard]] bool is_slow() const override { return true; }
    int& calls;
    BinaryAccelerationSolver bas;
  };
  int calls = 0;
  Ssipp full(std::make_unique<Slow>(calls), {}, false);
  const World world = world_of(Grid(30, 1, std::vector(30, Terrain::floor)), 1.0, {}, {});
  const Standing start{{0, kEast}};
  const Episode episode{world,       0, kForever, 0, {{start, {}, start, {{ActionKind::park, 29}}, {}}},
                        Deadline(-1)};
  Reservations none;
  none.reset(30, 1);
  SafeIntervals safe;
  safe.reset(none, 0, 0);
  CHECK_THROWS_AS(full.find(episode, make_itineraries(episode)[0], safe), OutOfTime);
  CHECK(calls == 0);
}

TEST_CASE("a weighted search solves the same cases in fewer steps") {
  Ssipp exact(std::make_unique<BinaryAccelerationSolver>(), {});
  Ssipp weighted(std::make_unique<BinaryAccelerationSolver>(), {.heuristic_weight = 2});
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const SearchCase problem(seed);
    const auto best = problem.solve(exact);
    const auto route = problem.solve(weighted);
    REQUIRE(best.has_value() == route.has_value());
    if (!best || !route) continue;
    problem.require_valid(*route);
    CHECK(route->cost >= best->cost);
  }
  CHECK(weighted.steps() < exact.steps());
}

}  // namespace
}  // namespace kinofleet
