#pragma once

#include "kinofleet/scenarios/config/config.hpp"

namespace kinofleet {

/// Simulates a config, and writes its result and, if asked, its trace into `folder`. Returns the result.
Json run_into(const std::filesystem::path& folder, const LoadedConfig& config, bool with_trace);

}  // namespace kinofleet
