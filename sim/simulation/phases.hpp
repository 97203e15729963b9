#pragma once

#include "kinofleet/sim/simulation/floor_host.hpp"

namespace kinofleet {

/// Runs the phases of the episode that is under way, from the next one on. It stops early if an offer waits
/// for its answer.
void run_phases(const Scenario& scenario, RunState& state, FloorHost& host);

}  // namespace kinofleet
