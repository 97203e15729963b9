#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/engine/planner.hpp"

// All that a planner is told in one episode, but for the floor as it was at the start of the run. Times are
// whole microseconds, so that nothing is rounded.

namespace kinofleet {

Json episode_json(const Episode& episode);

/// `first` with the cells that were blocked in the episode. This and the next throw InputError with the cause
/// alone.
Grid read_episode_grid(const Json& episode, const Grid& first);

Episode read_episode(const Json& episode, const World& world);

}  // namespace kinofleet
