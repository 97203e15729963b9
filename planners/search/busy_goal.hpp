#pragma once

#include <optional>

#include "kinofleet/planners/reservations/safe_intervals.hpp"
#include "kinofleet/planners/search/itinerary.hpp"

namespace kinofleet {

/// If others will hold the robot's first goal when it could be there: a cost that no route is below. A search
/// that reaches it can stop. It would otherwise try everything that the robot could do while it waits.
std::optional<Time> least_cost_of_waiting(const World& world, const Itinerary& itinerary,
                                          SafeIntervals& safe);

}  // namespace kinofleet
