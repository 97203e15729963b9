#pragma once

#include <span>
#include <vector>

#include "kinofleet/sim/model/topology.hpp"
#include "kinofleet/sim/model/world.hpp"

namespace kinofleet {

/// What robots can still get to once some stand in the way for good. Until then the answer is always yes,
/// since a config with unreachable goals is refused.
class Reach {
 public:
  /// `world` has those robots' cells blocked.
  void update(const World& world);

  /// Whether the cell lies in the largest part of the floor that is left.
  [[nodiscard]] bool includes(Cell cell) const { return world_ == nullptr || regions_[cell] == main_region_; }

  /// Whether a robot can get from this cell to that largest part. In a one-way lane, it may be unable to come
  /// back.
  [[nodiscard]] bool can_join_from(Cell cell) const {
    return world_ == nullptr || distances_[cell] != kNoWayThere;
  }

  [[nodiscard]] bool allows(Cell from, bool loaded, Cell goal) const;
  [[nodiscard]] bool allows(std::span<const Goal> task) const;

 private:
  const World* world_ = nullptr;
  std::vector<int> regions_;
  int main_region_ = 0;
  std::vector<int> distances_;  ///< By cell: how far it is to a cell of the main region.
};

}  // namespace kinofleet
