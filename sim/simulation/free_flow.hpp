#pragma once

#include <optional>

#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// The exact number of goals that the robots would finish if none ever met another: no planner can do
/// better. There is no such number where a robot's goals depend on the others, by assigner or by shelf.
std::optional<std::int64_t> free_flow_goals(const Scenario& scenario, Time end);

inline std::optional<std::int64_t> free_flow_goals(const Scenario& scenario) {
  return free_flow_goals(scenario, scenario.duration);
}

}  // namespace kinofleet
