#pragma once

#include <optional>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/record/metrics.hpp"

namespace kinofleet {

/// The content of a run's result.json.
Json run_result(const LoadedConfig& config, const Planner& planner, const Metrics& metrics,
                const Stopwatch& since_start);

}  // namespace kinofleet
