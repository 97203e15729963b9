#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Whether ever more orders are unfinished as the run goes on.
bool does_order_queue_grow(const OrderTally& tally, const Scenario& scenario);

/// Adds the rates over time, and whether they have settled. A run with orders must have its "orders".
void add_course(Json& result, const Metrics& metrics, const Scenario& scenario);

}  // namespace kinofleet
