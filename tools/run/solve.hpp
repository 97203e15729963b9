#pragma once

#include "kinofleet/scenarios/config/config.hpp"

namespace kinofleet {

/// Solves an instance, and writes its result into any `folder`, with a trace if asked and solved. Returns the
/// result.
Json solve_into(const std::optional<std::filesystem::path>& folder, const LoadedInstance& loaded,
                bool with_trace);

/// A few lines on that result, for a person.
std::string solve_summary(const Json& result);

}  // namespace kinofleet
