#pragma once

#include <optional>
#include <span>
#include <string>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// Why robots must not follow these plans: a broken limit, a wall, a goal out of turn, or a collision.
std::optional<std::string> find_plan_fault(const Episode& episode, std::span<const Plan> plans);

}  // namespace kinofleet
