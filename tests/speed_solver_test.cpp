#include <cmath>
#include <set>

#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/planners/speed/bcs.hpp"
#include "support/catch.hpp"
#include "support/random_cases.hpp"
#include "support/random_ray.hpp"

namespace kinofleet {
namespace {

/// Samples the motion every 10 ms and counts broken limits and overlaps with a taken cell.
int count_violations(const RayCase& ray, const Move& move) {
  const SpeedProfile profile = move.profile ? *move.profile : ray.kinematics.fastest_profile(ray.cells);
  const Limits& limits = ray.kinematics.limits();
  const auto position = [&](Time time) { return profile.position(to_seconds(time - move.departure)); };
  constexpr Time kStep = kSecond / 100;
  int violations = static_cast<int>(std::abs(position(move.arrival) - ray.cells) > 1e-5);
  for (Time time = 0; time < move.arrival; time += kStep) {
    const double speed = (position(time + kStep) - position(time)) * 100;
    const double acceleration = (speed - (position(time) - position(time - kStep)) * 100) * 100;
    violations += static_cast<int>(speed < -1e-4 || speed > limits.max_speed + 1e-4 ||
                                   acceleration > limits.acceleration + 1e-3 ||
                                   acceleration < -limits.deceleration - 1e-3);
    for (Cell cell = 0; cell <= ray.cells; ++cell) {
      if (std::abs(position(time) - cell) >= 1 - 1e-4) continue;
      for (const auto& stay : ray.taken.at(cell))
        violations += static_cast<int>(stay.interval.overlaps({time, time + 1}));
    }
  }
  return violations;
}

Time arrival(const std::optional<Move>& move) { return move ? move->arrival : kForever; }

/// Tries every sequence of full, zero and braking acceleration on a grid of half seconds. The limits must be
/// the defaults, and stays must begin and end on that grid.
Time discrete_optimum(const RayCase& ray) {
  constexpr int kUnitsPerCell = 16;  // Speed in quarters of m/s, so a tick covers the sum of its two speeds.
  std::set<std::pair<int, int>> states = {{0, 0}};
  for (Time time = 0; time < 60 * kSecond; time += kSecond / 2) {
    if (states.contains({ray.cells * kUnitsPerCell, 0})) return time;
    std::set<std::pair<int, int>> next;
    for (const auto& [position, speed] : states) {
      for (int new_speed = std::max(0, speed - 1); new_speed <= std::min(8, speed + 1); ++new_speed) {
        const int reached = position + speed + new_speed;
        bool clear = reached <= ray.cells * kUnitsPerCell;
        for (Cell cell = position / kUnitsPerCell; clear && cell * kUnitsPerCell < reached + kUnitsPerCell;
             ++cell) {
          for (const auto& stay : ray.taken.at(cell))
            clear = clear && !stay.interval.overlaps({time, time + kSecond / 2});
        }
        if (clear) next.emplace(reached, new_speed);
      }
    }
    states = std::move(next);
  }
  return kForever;
}

TEST_CASE("all solvers obey limits and intervals, and the exact one is never beaten") {
  BinaryAccelerationSolver bas;
  BezierCurveSolver bcs(20);
  ExactSolver exact;
  int only_by_slowing = 0;
  int bcs_only_by_slowing = 0;
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RayCase ray = RayCase::at_random(seed);
    const std::array moves = {ray.solve(bas), ray.solve(bcs), ray.solve(exact)};
    for (const auto& move : moves) {
      if (move) REQUIRE(count_violations(ray, *move) == 0);
      REQUIRE(arrival(moves[2]) <= arrival(move));
    }
    only_by_slowing += static_cast<int>(!moves[0] && moves[2]);
    bcs_only_by_slowing += static_cast<int>(!moves[0] && moves[1]);
  }
  CHECK(only_by_slowing >= 10);
  CHECK(bcs_only_by_slowing >= only_by_slowing / 2);
}

TEST_CASE("rounding never makes the exact solver a microsecond later than BAS") {
  BinaryAccelerationSolver bas;
  ExactSolver exact;
  for (int seed = 0; seed < 2000; ++seed) {
    RayCase ray = RayCase::at_random(seed);
    REQUIRE(arrival(ray.solve(exact)) <= arrival(ray.solve(bas)));
  }
}

TEST_CASE("the exact solver is never later than a search over discrete accelerations") {
  ExactSolver exact;
  int close = 0;
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed, Stream::planner);
    RayCase ray({}, 3 + random.below(6));
    for (int stays = 0; stays < 5; ++stays) {
      const Cell cell = random.below(ray.cells + 1);
      const double begin = cell / 2.0 + 2 + random.below(16) / 2.0;
      ray.block(cell, begin, begin + 0.5 + random.below(8) / 2.0);
    }
    const Time found = arrival(ray.solve(exact));
    const Time discrete = discrete_optimum(ray);
    REQUIRE(found <= discrete + 20);
    close += static_cast<int>(discrete - found < kSecond);
  }
  CHECK(close > 50);
}

TEST_CASE("slowing down mid-move solves what waiting cannot") {
  RayCase ray({}, 12);
  ray.block(0, 3, 100);
  ray.block(8, 0.1, 10);
  BinaryAccelerationSolver bas;
  BezierCurveSolver bcs(24);
  ExactSolver exact;
  CHECK_FALSE(ray.solve(bas));
  // It passes the centre of cell 7 at top speed at 10 s, cruises one cell, and brakes over four.
  CHECK(to_seconds(arrival(ray.solve(exact))) == Approx(14.5).margin(1e-5));
  CHECK(to_seconds(arrival(ray.solve(bcs))) == Approx(15).margin(0.5));
}

TEST_CASE("BCS finds a narrow range of action times between too short and too long") {
  BezierFit fit(12);
  // So few points cannot hurry to the corner and then idle at the end for long.
  const std::array corners = {Corner{7.5, 7, true}};
  const auto shortest = fit.shortest({}, 8, corners, 8, 60, 0.01);
  REQUIRE(shortest);
  CHECK(shortest->duration() < 10);
  CHECK_FALSE(fit.shortest({}, 8, corners, 30, 60, 0.01));
}

TEST_CASE("BCS approaches BAS's time on a free run as control points are added") {
  RayCase ray({}, 20);
  Time last_excess = kForever;
  for (const int points : {6, 12, 24, 48, 96}) {
    BezierCurveSolver bcs(points);
    const Time excess = arrival(ray.solve(bcs)) - 14 * kSecond;
    CHECK(excess > 0);
    CHECK(excess < last_excess * 6 / 10);
    last_excess = excess;
  }
  CHECK(last_excess < kSecond / 5);
}

TEST_CASE("SSIPP with the exact solver is never worse than with BAS") {
  Ssipp with_bas(std::make_unique<BinaryAccelerationSolver>(), {});
  Ssipp with_exact(std::make_unique<ExactSolver>(), {});
  int better = 0;
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const SearchCase problem(seed);
    const Time plain = problem.solve(with_bas).value_or(Route{{}, kForever}).cost;
    const Route route = problem.solve(with_exact).value_or(Route{{}, kForever});
    if (route.cost < kForever) problem.require_valid(route);
    REQUIRE(route.cost <= plain + 50);
    better += static_cast<int>(route.cost < plain - 1000);
  }
  CHECK(better > 0);
}

}  // namespace
}  // namespace kinofleet
