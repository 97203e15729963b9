#pragma once

#include <string>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// A key under `left_out`, in words.
std::string why_left_out(const std::string& reason);

/// What a result's run has left out of its order file, such as "2 rows (cancelled) and 1 order (before the
/// start)". It is empty if that is nothing.
std::string left_out_of_run(const Json& result);

}  // namespace kinofleet
