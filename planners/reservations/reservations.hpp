#pragma once

#include <array>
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

    bool operator==(const Stay&) const = default;
  };

  /// A stay as its robot sees it.
  struct Claim {
    Cell cell = 0;
    Interval interval;

    bool operator==(const Claim&) const = default;
  };

  /// Empties the table.
  void reset(int cells, int robots);

  void reserve(Cell cell, const Stay& stay);

  /// Makes these the robot's only firm stays, or its only others. If they are in time order, those that it
  /// has already cost next to nothing. So a plan that has only grown at its end is cheap to reserve again.
  void replace(int robot, bool firm, std::span<const Claim> claims);

  /// Removes the robot's stays that are not firm.
  void release(int robot) { replace(robot, false, {}); }

  /// Ordered by their beginning.
  [[nodiscard]] std::span<const Stay> at(Cell cell) const { return stays_[cell]; }

  [[nodiscard]] int cell_count() const { return static_cast<int>(stays_.size()); }
  [[nodiscard]] int robot_count() const { return static_cast<int>(claims_.size()); }
  [[nodiscard]] std::size_t stay_count() const { return stay_count_; }

 private:
  void insert(Cell cell, const Stay& stay);
  void erase(Cell cell, const Stay& stay);

  std::vector<std::vector<Stay>> stays_;                   ///< By cell.
  std::vector<std::array<std::vector<Claim>, 2>> claims_;  ///< By robot, and then by `firm`.
  std::size_t stay_count_ = 0;
};

}  // namespace kinofleet
