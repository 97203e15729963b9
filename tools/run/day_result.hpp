#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Adds to a result's "orders" how they went hour by hour, and what is known of their file.
void add_day(Json& result, const Metrics& metrics, const Scenario& scenario);

}  // namespace kinofleet
