#pragma once

#include <functional>

#include "kinofleet/sim/engine/order_rules.hpp"

namespace kinofleet {

// What our rules do for orders that are at risk, beyond giving them weight. It costs pile-on, so it is done
// only while they are few.

/// The first of them in the backlog, for the station that can get to it soonest, of those that `may_take` it.
std::optional<OrderRule::Choice> rush_order(const Warehouse& warehouse,
                                            const std::function<bool(const PickStation&)>& may_take);

/// Of those at this station that still need a shelf. kForever if there is none.
Time first_due_at_risk(const PickStation& station);

/// The shelves in storage with something that one of them still needs at this station.
std::vector<int> shelves_to_rush(const Warehouse& warehouse, const PickStation& station);

/// Whether the shelf that stands at this station should be given no further order, as one of them waits: for
/// that shelf at another station, for a shelf that is queued behind it, or for the robots that are.
bool holds_up_order_at_risk(const Warehouse& warehouse, const PickStation& station);

}  // namespace kinofleet
