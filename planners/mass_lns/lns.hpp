#pragma once

#include "kinofleet/planners/mass_lns/group_repair.hpp"

namespace kinofleet {

/// Large neighbourhood search: improves valid routes, and keeps them valid at every step. Repairs are looked
/// for in batches of a fixed size and applied in order, so the result does not depend on the number of
/// threads. After Li et al., "Anytime Multi-Agent Path Finding via Large Neighborhood Search".
class NeighbourhoodSearch {
 public:
  /// One thread for each search.
  explicit NeighbourhoodSearch(std::vector<std::unique_ptr<RobotSearch>> searches);

  /// Repairs groups around delayed robots until `budget` search steps are spent, or nothing helps any more.
  /// Each robot that is stuck adds to the budget.
  void improve(Traffic& traffic, double budget, double steps_if_stuck);

  /// Of the calling thread.
  [[nodiscard]] LevelSeconds level_seconds() const { return workers_[0].search().level_seconds(); }

  [[nodiscard]] std::int64_t search_steps() const {
    std::int64_t steps = 0;
    for (const GroupRepair& worker : workers_) steps += worker.search().steps();
    return steps;
  }

 private:
  bool apply(Traffic& traffic, Repair& repair, double slack) const;

  std::vector<GroupRepair> workers_;
  Urgency urgency_;
};

}  // namespace kinofleet
