#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/model/world.hpp"

namespace kinofleet {

/// The "timing" keys that all results share. CPU time and memory are those of the whole process.
Json timing_json(const World& world, double wall_seconds, double search_seconds);

}  // namespace kinofleet
