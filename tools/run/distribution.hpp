#pragma once

#include <span>
#include <vector>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// The mean, the maximum, and percentiles by nearest rank. Null if there are no values.
Json distribution(std::vector<double> values);

/// In seconds.
Json distribution_of_times(std::span<const Time> times);

}  // namespace kinofleet
