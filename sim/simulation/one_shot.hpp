#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// A one-shot problem: each robot has one goal, and stays there.
struct Instance {
  std::shared_ptr<const World> world;
  std::vector<Pose> starts;
  std::vector<Goal> goals;  ///< All of the kind `park`.
  double time_limit = 60;   ///< Seconds of wall time, for tables and search together.
  std::uint64_t seed = 0;
};

struct Solution {
  std::optional<std::string> failure;  ///< Why there is none.
  std::vector<Plan> plans;
  std::vector<Time> arrivals;
  std::optional<Time> lower_bound;  ///< On the sum of arrivals. None if time ran out before it was known.
  double search_seconds = 0;
};

/// One episode with an endless window. The plans are checked as in a lifelong run.
Solution solve(const Instance& instance, Planner& planner);

}  // namespace kinofleet
