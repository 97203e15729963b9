#pragma once

#include "kinofleet/planners/speed/speed_solver.hpp"
#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// MASS: a coordinator, SSIPP and a speed solver.
PlannerEntry mass_planner();

/// Reads "speed_solver" and that solver's keys. Each call of the result makes a solver.
std::function<std::unique_ptr<SpeedSolver>()> read_speed_solver(const Options& options);

}  // namespace kinofleet
