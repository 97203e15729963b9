#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Adds "orders" to the result of a run that had them, and the pickers' figures to its "stations".
void add_orders(Json& result, const Metrics& metrics, const Scenario& scenario);

}  // namespace kinofleet
