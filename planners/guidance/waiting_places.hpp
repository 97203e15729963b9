#pragma once

#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// Finds cells in which robots can wait and be in nobody's way.
class WaitingPlaces {
 public:
  /// Call it once in each episode. It learns where robots drive, and frees all cells.
  void begin(const Episode& episode);

  void take(Cell cell) { is_taken_[cell] = true; }
  void keep_free(Cell goal) { is_goal_[goal] = true; }
  [[nodiscard]] bool must_be_left(const Grid& grid, Cell cell) const {
    return is_goal_[cell] || !grid.is_passable(cell, false);
  }

  /// Takes the quietest cell near `origin`. kNoCell if none is quiet enough.
  Cell take_near(const World& world, Cell origin);

 private:
  [[nodiscard]] bool would_block(const Grid& grid, Cell cell) const;

  std::vector<float> passes_;  ///< By cell: how often robots were seen to drive through, fading with time.
  float all_passes_ = 0;
  std::vector<bool> is_taken_;
  std::vector<bool> is_goal_;
};

}  // namespace kinofleet
