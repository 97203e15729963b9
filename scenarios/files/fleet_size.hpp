#pragma once

#include <string>
#include <vector>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

// What goes with a change to the size of the fleet, in a config that is not checked yet. Whatever is wrong
// with that config is left for its reader.

inline constexpr const char* kFleetKey = "robots.count";

/// Whether it is such as "robots.kinds.old.count".
bool is_count_of_kind(const std::string& key);

/// How many robots each kind has; one number if there are no kinds. Empty if the config's counts are wrong.
std::vector<int> counts_by_kind(const Json& config);

/// Gives the kinds the counts that "robots.count" makes of their proportions, and takes that key out. One
/// kind's count can then be set alone.
void settle_counts(Json& config);

/// The calendar and the scripted halts name robots by number. Each is given the number of a robot of the same
/// kind in the new fleet. A robot that the new fleet lacks hands its part to the last one that has none.
void renumber_robots(Json& config, const std::vector<int>& before, const std::vector<int>& after);

}  // namespace kinofleet
