#pragma once

#include "kinofleet/sim/engine/assigner.hpp"
#include "kinofleet/sim/engine/order_rules.hpp"
#include "kinofleet/sim/engine/storage_rule.hpp"
#include "kinofleet/sim/model/owned.hpp"

namespace kinofleet {

/// Who decides about the work in a run. Each may keep what it likes, so they are part of the run's state.
struct Rules {
  /// Chooses from the pool. Without one, tasks are dealt round-robin: task n goes to robot n mod the count.
  /// Trips for orders then go to the robots that they were made for.
  Owned<Assigner> assigner;
  Owned<StorageRule> storage;  ///< Without one, a shelf goes back to where it was.
  Owned<OrderRule> orders;
  Owned<ShelfRule> shelves;
};

}  // namespace kinofleet
