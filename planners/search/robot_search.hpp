#pragma once

#include <cstdint>
#include <optional>

#include "kinofleet/planners/search/itinerary.hpp"
#include "kinofleet/planners/search/safe_intervals.hpp"

namespace kinofleet {

/// A robot's plan, and its f_win.
struct Route {
  Plan plan;
  Time cost = 0;
};

struct SearchSettings {
  /// Above 1, h counts for more than g: searches are shorter, and routes may be longer.
  double heuristic_weight = 1.0;

  /// A search that has taken this many entries from its open list returns the best route it has.
  std::int64_t step_limit = std::numeric_limits<std::int64_t>::max();
};

/// Level 2 of MASS: plans one robot around the others.
class RobotSearch {
 public:
  virtual ~RobotSearch() = default;

  /// The cheapest route that ends in a cell where the robot can stay for good; none if there is no such
  /// route.
  virtual std::optional<Route> find(const World& world, const Itinerary& itinerary, SafeIntervals& safe) = 0;

  /// Entries taken from the open list in all searches so far. Budgets count these, not seconds.
  [[nodiscard]] std::int64_t steps() const { return steps_; }

 protected:
  std::int64_t steps_ = 0;
};

}  // namespace kinofleet
