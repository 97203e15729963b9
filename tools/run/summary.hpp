#pragma once

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// A few lines on a run's result, for a person. Every figure in them is one of the result's.
std::string run_summary(const Json& result);

}  // namespace kinofleet
