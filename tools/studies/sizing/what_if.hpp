#pragma once

#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/studies/compare/batch.hpp"

namespace kinofleet {

/// Runs the config with a quarter more of each thing that might help, all on its own seed and the following
/// ones. Returns the result's "what_if": each change with its gain, the largest first.
Json measure_what_ifs(const NamedConfig& base, int seeds, Batch& batch, const Registry& registry);

/// That list for the terminal.
std::string what_if_summary(const Json& what_ifs);

/// Puts them into the result of the run itself. Their winner becomes its limit, in place of the estimate.
void add_what_ifs(Json& result, const Json& what_ifs);

}  // namespace kinofleet
