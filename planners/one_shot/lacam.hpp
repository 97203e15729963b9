#pragma once

#include "kinofleet/planners/one_shot/joint_step.hpp"
#include "kinofleet/sim/rescue/way_search.hpp"

namespace kinofleet {

/// A complete depth-first search of the fleet's joint states, with PIBT proposing the successors. It is
/// quick, and its paths are poor. See Okumura, "LaCAM: Search-Based Algorithm for Quick Multi-Agent
/// Pathfinding". It gives up after `effort` steps, each of which is one robot's choice of a cell, or when
/// memory runs short. Throws OutOfTime at the episode's deadline.
Way search_joint_states(const Episode& episode, const Placement& starts, std::int64_t effort);

}  // namespace kinofleet
