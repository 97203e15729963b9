#pragma once

#include <array>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// Guidance for traffic: what leaving each cell each way costs on top of the time that it takes.
/// Tolls steer a planner's choices, and never slow a robot down.
class Tolls {
 public:
  /// By cell and heading; none may be negative.
  using Table = std::vector<std::array<Time, 4>>;

  /// In seconds, for a user's toll. Larger ones would make the rough tables of large floors too coarse.
  static constexpr double kMostFromUser = 1000;

  Tolls() = default;
  Tolls(const Grid& grid, const Table& leaving);

  [[nodiscard]] bool empty() const { return to_edge_.empty(); }
  [[nodiscard]] Time highest() const { return highest_; }

  /// For a move from `from` to `to`.
  [[nodiscard]] Time along(Cell from, Pose to) const {
    return empty() ? 0 : to_edge_[from][to.heading] - to_edge_[to.cell][to.heading];
  }

 private:
  Table to_edge_;  ///< The sum from a cell to the wall ahead.
  Time highest_ = 0;
};

}  // namespace kinofleet
