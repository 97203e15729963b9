#pragma once

#include <string>
#include <vector>

#include "kinofleet/planners/search/robot_search.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

Limits random_limits(Random& random);

/// Scattered walls and storage cells. It may fall into several regions.
Grid random_grid(Random& random, int most_side);

/// Closes ways at random. It may then have traps.
Grid with_random_exits(Random& random, const Grid& grid);

Cell random_free_cell(Random& random, const Grid& grid);

/// A small generated warehouse with random limits and times.
struct RandomWarehouse {
  /// If `one_way`, it also has queue lanes, shelves that move and times that are drawn.
  explicit RandomWarehouse(std::uint64_t seed, bool one_way = false);

  std::string layout;
  std::vector<std::string> settings;
};

/// One robot with a few goals, among random reservations.
struct SearchCase {
  explicit SearchCase(std::uint64_t seed);

  [[nodiscard]] std::optional<Route> solve(RobotSearch& search) const;
  [[nodiscard]] bool is_free(Cell cell, Interval interval) const;

  /// Requires that the route is legal and keeps clear of the reservations.
  void require_valid(const Route& route) const;

  Random random;
  World world;
  Episode episode;
  Itinerary itinerary;
  Reservations reservations;
};

}  // namespace kinofleet
