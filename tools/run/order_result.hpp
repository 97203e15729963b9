#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Adds "orders" to the result of a run that had them, and the pickers' figures to its "stations".
void add_orders(Json& result, const Metrics& metrics, const Scenario& scenario);

/// Lines for the summary, if the result has orders.
std::string orders_summary(const Json& result);

}  // namespace kinofleet
