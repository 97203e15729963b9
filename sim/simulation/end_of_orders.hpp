#pragma once

#include "kinofleet/sim/orders/fulfilment.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// When a run that lasts as long as its orders is to end, as far as is known.
struct EndOfOrders {
  Time time = kForever;
  /// Whether it is only the time to give up at if nothing more is picked, as orders may be stuck for good.
  bool is_giving_up = false;
};

EndOfOrders end_of_orders(const Scenario& scenario, Fulfilment& orders);

}  // namespace kinofleet
