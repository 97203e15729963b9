#pragma once

#include "kinofleet/sim/engine/order_rules.hpp"

namespace kinofleet {

// How much work pick stations have in hand. Real orders take anything from seconds to hours.

/// The station's time for what is left of the order, with the changes of shelf that a long one needs.
Time load_of(const PickStation& station, const Order& order);

/// The same for all its open orders, or for those at risk that are due by a time.
Time load_of(const PickStation& station);
Time urgent_load_of(const PickStation& station, Time due);

/// A difference of loads that is not worth evening out.
Time slight_load(const Warehouse& warehouse);

/// By station: whether it has so much more in hand than another that it should begin no order.
std::vector<bool> overloaded_stations(const Warehouse& warehouse);

/// Whether the station will close before it could get to a new order, while another works on.
bool closes_first(const Warehouse& warehouse, const PickStation& station);

}  // namespace kinofleet
