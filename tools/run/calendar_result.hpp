#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Adds "calendar" to the result of a run that had one, and a warning for each closure that began late.
void add_calendar(Json& result, const Metrics& metrics, const Scenario& scenario);

}  // namespace kinofleet
