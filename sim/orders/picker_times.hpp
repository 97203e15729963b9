#pragma once

#include "kinofleet/sim/engine/order_rules.hpp"
#include "kinofleet/sim/tasks/goal_time.hpp"

namespace kinofleet {

/// How long pickers take. A time that is drawn depends on the seed and its unit alone, so that all planners
/// and rules meet the same ones.
struct PickerTimes {
  /// Both count from when the picker turns to the unit.
  struct Unit {
    Time taken = 0;  ///< The shelf stands until then.
    Time done = 0;
  };

  GoalTime pick;
  Time hold = 0;  ///< For how much of the start of a pick its shelf must stand, unless the pick is shorter.
  GoalTime per_line;
  GoalTime per_order;
  std::uint64_t seed = 0;

  /// Whether all units take the same time.
  [[nodiscard]] bool are_alike() const {
    return pick.shape == GoalTime::Shape::fixed && per_line.mean == 0 && per_order.mean == 0;
  }

  /// The mean time for so many picks, lines and orders at pace 1.
  [[nodiscard]] Time mean_for(std::int64_t picks, std::int64_t lines, std::int64_t orders) const {
    return picks * from_seconds(pick.mean) + lines * from_seconds(per_line.mean) +
           orders * from_seconds(per_order.mean);
  }

  /// Which unit is picked, and what goes with it.
  struct Turn {
    std::int64_t order = 0;
    int sku = 0;
    int unpicked = 0;  ///< Of its line, with this one.
    bool begins_line = false;
    bool ends_order = false;
  };

  [[nodiscard]] Unit of(const Turn& turn, double pace) const;
};

}  // namespace kinofleet
