#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// The "timing" keys that all results share. CPU time and memory take in an external planner.
Json timing_json(const World& world, const Planner& planner, double wall_seconds, double search_seconds);

}  // namespace kinofleet
