#pragma once

#include <span>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// Which robot means to be in which cell when. Stays may overlap; that is how conflicts are found.
class Reservations {
 public:
  struct Stay {
    Interval interval;
    int robot = 0;
    bool firm = false;  ///< The robot is committed to it, so no change of plan or priority frees the cell.
  };

  /// Empties the table and keeps its memory.
  void reset(int cells, int robots);

  void reserve(Cell cell, const Stay& stay);

  /// Removes the robot's stays that are not firm.
  void release(int robot);

  /// Ordered by their beginning.
  [[nodiscard]] std::span<const Stay> at(Cell cell) const { return stays_[cell]; }

  [[nodiscard]] int cell_count() const { return static_cast<int>(stays_.size()); }
  [[nodiscard]] std::size_t stay_count() const { return stay_count_; }

 private:
  std::vector<std::vector<Stay>> stays_;  ///< By cell.
  std::vector<std::vector<Cell>> cells_;  ///< By robot: where its releasable stays are.
  std::size_t stay_count_ = 0;
};

}  // namespace kinofleet
