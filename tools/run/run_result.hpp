#pragma once

#include <optional>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/record/metrics.hpp"

namespace kinofleet {

/// The content of a run's result.json.
Json run_result(const LoadedConfig& config, const Metrics& metrics, const Stopwatch& since_start);

/// A few lines on that result, for a person.
std::string run_summary(const Json& result);

}  // namespace kinofleet
