#pragma once

#include "kinofleet/planners/search/itinerary.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

/// Extends `plan` to the end of the window as the robot would go on if it were alone. It reads the way off
/// the travel tables. With `random`, it picks among ways that are about as good.
void extend_ideally(Plan& plan, const World& world, const Itinerary& itinerary, Random* random = nullptr);

}  // namespace kinofleet
