#pragma once

#include "kinofleet/scenarios/config/config.hpp"

namespace kinofleet {

/// Adds "search_steps" and "timing" to a result. CPU time counts from when the config was read.
void add_resources(Json& result, const Loaded& loaded, const Planner& planner, const World& world,
                   double wall_seconds, double search_seconds);

}  // namespace kinofleet
