#pragma once

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// A few lines on a run's result, for a person. Every figure in them is one of the result's.
std::string run_summary(const Json& result);

/// What a result's "orders" says is the limit, to follow "the limit is".
std::string explain_limit(const Json& orders);

}  // namespace kinofleet
