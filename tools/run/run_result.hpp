#pragma once

#include <optional>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/record/metrics.hpp"

namespace kinofleet {

/// The content of a run's result.json.
Json run_result(const LoadedConfig& config, const Metrics& metrics,
                std::optional<std::int64_t> free_flow_goals, double wall_seconds);

/// A few lines on that result, for a person.
std::string run_summary(const Json& result);

}  // namespace kinofleet
