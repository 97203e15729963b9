#pragma once

#include <string>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Adds "battery" if the run has batteries. The result must have its robots.
void add_battery(Json& result, const Metrics& metrics, const Scenario& scenario);

}  // namespace kinofleet
