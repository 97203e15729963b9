#pragma once

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"

namespace kinofleet {

/// Solves an instance, and drafts its result in any `folder`, with a trace if asked and solved. Returns the
/// result.
Json solve_into(OutputFolder* folder, const LoadedInstance& loaded, bool with_trace);

/// A few lines on that result, for a person.
std::string solve_summary(const Json& result);

}  // namespace kinofleet
