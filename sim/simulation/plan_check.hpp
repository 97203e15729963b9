#pragma once

#include <optional>
#include <span>
#include <string>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// Where collisions are looked for.
enum class Collisions : std::uint8_t {
  all,
  of_changes,  ///< Only where a plan differs from the previous one. Previous plans must not collide.
};

/// Why robots must not follow these plans: a broken limit, a wall, a goal out of turn, or a collision.
/// Of plans that only give an order, the times and collisions are left to the dependency graph.
std::optional<std::string> find_plan_fault(const Episode& episode, std::span<const Plan> plans,
                                           PlanTiming timing = PlanTiming::exact,
                                           Collisions which = Collisions::all);

/// The same for one robot, as if it were alone.
std::optional<std::string> find_fault_alone(const Episode& episode, int robot, const Plan& plan,
                                            PlanTiming timing = PlanTiming::exact);

/// What robots do that stand at their starts at time 0, and follow valid plans that give only an order. A
/// failure if they would collide or wait for each other.
Outcome driven(const Episode& episode, std::vector<Plan> plans);

/// By robot.
std::vector<Plan> previous_plans(const Episode& episode);

/// Robots fall back on their previous plans whenever an episode fails, so those must never collide.
void assert_previous_plans_are_safe(const Episode& episode, PlanTiming timing);

/// The planner's outcome, or a failure if it throws.
Outcome call_planner(Planner& planner, const Episode& episode);

/// The outcome itself, or a failure if its plans have a fault. Moves that the plans revise are no longer
/// committed in the episode afterwards.
Outcome checked(Episode& episode, Outcome outcome, PlanTiming timing, Collisions which = Collisions::all);

}  // namespace kinofleet
