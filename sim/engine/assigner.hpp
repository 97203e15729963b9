#pragma once

#include <span>
#include <vector>

#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {

/// Goals that one robot visits in order.
struct Task {
  std::vector<Goal> goals;
  Time release = 0;  ///< No robot hears of it earlier.
};

/// Robots that need a task, and the open tasks that they could take.
struct Offer {
  std::vector<int> robots;         ///< Their numbers, the one that is free soonest first.
  std::vector<const Task*> tasks;  ///< Oldest first.

  /// `[r][t]`: how long from now until `robots[r]` could stand at the first goal of `tasks[t]`, if alone.
  std::vector<std::vector<Time>> time_to_reach;
};

/// Indices into an offer's lists.
struct Pairing {
  int robot = 0;
  int task = 0;
};

class Assigner {
 public:
  virtual ~Assigner() = default;

  /// No robot or task may appear twice. Those left out are offered again later.
  [[nodiscard]] virtual std::vector<Pairing> assign(const Offer& offer) = 0;
};

}  // namespace kinofleet
