#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/record/fleet_tally.hpp"

namespace kinofleet {

/// The keys under `per_goal.seconds`, each with its words.
inline constexpr std::array<std::pair<const char*, const char*>, 6> kPartsOfGoal = {
    {{"cruising", "cruising"},
     {"starting_and_stopping", "starting and stopping"},
     {"turning", "turning"},
     {"waiting", "waiting"},
     {"at_goals", "work at goals"},
     {"charging", "charging"}}};

/// A result's `per_goal`. All of the `robot_seconds` in which robots did nothing else is waiting. It is null
/// if there are no goals.
Json per_goal_json(const FleetTally& tally, double goals, double robot_seconds);

}  // namespace kinofleet
