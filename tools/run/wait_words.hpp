#pragma once

#include <string>
#include <vector>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// What follows "waiting", such as "for admission to its station". A planner's own reason is given as it is.
std::string wait_in_words(const std::string& reason);

/// Of a result: each reason in a few words, with its share of all waiting, the largest first.
std::vector<std::pair<std::string, double>> shares_of_waiting(const Json& result);

}  // namespace kinofleet
