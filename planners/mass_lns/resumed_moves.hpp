#pragma once

#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// Lets a search change where a move under way ends, by starting the robot's problem at that move's
/// departure. Without it, a robot is bound for as long as its move lasts, and has to stop wherever a window
/// once ended.
class ResumedMoves {
 public:
  /// Changes the episode's robots.
  explicit ResumedMoves(Episode& episode);

  /// By robot: the fewest cells that its first move can have, or 0 if it starts at rest.
  [[nodiscard]] const std::vector<int>& least_cells() const { return least_cells_; }

  /// Makes plans for the changed episode into plans for the real one.
  void restore(std::vector<Plan>& plans) const;

 private:
  std::vector<int> least_cells_;
  std::vector<Time> departures_;
};

}  // namespace kinofleet
