#pragma once

#include <limits>
#include <vector>

#include "kinofleet/planners/coordination/traffic.hpp"

namespace kinofleet {

/// Remembers how much time each robot has lost on the way to its present goal. A plain sum of costs would
/// let the same robot give way for ever; weighted by this, its turn comes.
class Urgency {
 public:
  /// If it does not `grow`, all robots with work weigh the same.
  explicit Urgency(bool grows = true) : grows_(grows) {}

  /// Call once in each episode.
  void update(const Traffic& traffic);

  /// After that: robots that have got no nearer to their goals for long weigh much more. Returns their
  /// number.
  int favour_stuck_robots(const Traffic& traffic);

  /// 1 for a robot on time, and more the longer it has been held up. Robots with no work count for little.
  [[nodiscard]] double weight(int robot) const { return robots_[robot].weight; }

  /// The weighted seconds by which this cost exceeds the robot's least.
  [[nodiscard]] double loss(const Traffic& traffic, int robot, Time cost) const {
    return weight(robot) * to_seconds(cost - traffic.itinerary(robot).least_cost);
  }

 private:
  struct Robot {
    Cell goal = kNoCell;
    Time first_estimate = 0;  ///< Of the arrival there.
    double weight = 1;
    int least_cells = std::numeric_limits<int>::max();  ///< From the goal, so far,
    Time nearest_at = 0;                                ///< and when that was.
  };

  bool grows_;
  std::vector<Robot> robots_;
};

}  // namespace kinofleet
