#pragma once

#include "kinofleet/planners/coordination/coordinator.hpp"
#include "kinofleet/planners/coordination/urgency.hpp"

namespace kinofleet {

/// Priority-Based Search: a depth-first search for a partial order of priorities under which no two robots
/// collide. See Ma et al., "Searching with Consistent Prioritization for Multi-Agent Path Finding".
/// An early choice is rarely undone by backtracking, so after a few dead ends it starts again with other
/// choices.
class PriorityBasedSearch final : public Coordinator {
 public:
  /// After `restarts` it gives up, or hands the episode to `fallback` if there is one.
  PriorityBasedSearch(std::int64_t restarts, std::unique_ptr<Coordinator> fallback)
      : restarts_(restarts), fallback_(std::move(fallback)) {}

  [[nodiscard]] std::unique_ptr<Coordinator> copy() const override {
    return std::make_unique<PriorityBasedSearch>(*this);
  }

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override;

 private:
  std::int64_t restarts_;
  Owned<Coordinator> fallback_;
  Urgency urgency_;
};

}  // namespace kinofleet
