#pragma once

#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// A robot that stopped making progress.
struct Stall {
  int robot = 0;
  Cell cell = 0;
  Time since = 0;
  bool recovered = false;  ///< Whether it reached a goal again before the run ended.
};

/// Finds robots that have work but stand in one cell for minutes, or move without getting anywhere.
class StallWatch {
 public:
  StallWatch(const World& world, std::size_t robots);

  void observe(const Episode& episode);
  void goal_reached(int robot);

  /// The last stall of each robot that had one.
  [[nodiscard]] std::vector<Stall> stalls() const;

 private:
  struct Watch {
    bool on_a_leg = false;
    Standing leg_start;
    Standing resting;
    std::optional<Stall> stall;
  };

  [[nodiscard]] bool is_overdue(const Standing& leg_start, Cell goal, Time now) const;

  const World& world_;
  Time patience_;
  std::vector<Watch> watches_;
};

}  // namespace kinofleet
