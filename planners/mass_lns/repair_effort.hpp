#pragma once

#include <optional>
#include <vector>

#include "kinofleet/planners/coordination/traffic.hpp"

namespace kinofleet {

/// Says how many search steps to spend on repairs in an episode.
class RepairEffort {
 public:
  /// Without a `budget`, the effort follows from what there is to win.
  explicit RepairEffort(std::optional<double> budget) : budget_(budget) {}

  /// Call it once in each episode, when all robots have routes.
  double steps_for(const Traffic& traffic);

  /// On top, for each robot that has got nowhere for long.
  [[nodiscard]] double steps_if_stuck() const;

 private:
  double share_of_spare_robots(const Traffic& traffic);

  std::optional<double> budget_;
  std::vector<Time> last_work_;  ///< By robot: when it last had any.
};

}  // namespace kinofleet
