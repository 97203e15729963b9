#pragma once

#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// The thing of which more would do most for a run's orders: "pickers", "robots", "chargers", "shelves",
/// "large_orders", "stock" or "orders". It is "calendar" if orders waited mostly for something to open,
/// "traffic" if robots hold each other up and none would do much, and else "unclear".
const char* limit_of(const Metrics& metrics, const Scenario& scenario, bool does_queue_grow);

}  // namespace kinofleet
