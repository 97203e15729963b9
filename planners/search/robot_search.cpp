#include "kinofleet/planners/search/robot_search.hpp"

#include "kinofleet/planners/search/busy_goal.hpp"

namespace kinofleet {

RobotSearch::RobotSearch(SearchSettings settings)
    : settings_(settings), extra_weight_(std::llround((settings.heuristic_weight - 1) * 256)) {}

std::optional<Route> RobotSearch::find(const Episode& episode, const Itinerary& itinerary,
                                       SafeIntervals& safe, Time bound) {
  bound_ = std::min(bound, kForever / 2);
  world_ = &episode.world;
  deadline_ = &episode.deadline;
  itinerary_ = &itinerary;
  safe_ = &safe;
  best_ = kNone;
  best_key_ = kForever;
  good_enough_ = 0;
  steps_before_ = steps_;
  start_interval_ = safe.lasting_until(itinerary.start.pose.cell, itinerary.start.since);
  if (start_interval_->begin > itinerary.start.since) return std::nullopt;

  if (itinerary.horizon == kForever && !itinerary.legs.empty() &&
      itinerary.legs.back().goal.kind == ActionKind::park) {
    // While others still pass the goal, proving a route the best means searching all that is in reach
    // meanwhile.
    const Time goal_free = safe.lasting_until(itinerary.legs.back().goal.cell, kForever)->begin;
    if (goal_free == kForever) return std::nullopt;
    const Kinematics& kinematics = world_->kinematics(false, itinerary.start.model);
    if (extra_weight_ > 0 && goal_free > itinerary.start.since) {
      good_enough_ = goal_free + kinematics.move_time(1) + kinematics.turn_time(kNorth, kSouth);
    }
  }
  best_cost_ = kForever;
  const Stopwatch stopwatch;
  cost_of_waiting_ = takes_shortcuts() ? least_cost_of_waiting(*world_, itinerary, safe).value_or(0) : 0;
  if (cost_of_waiting_ > 0 && cost_of_waiting_ >= bound_) return std::nullopt;
  try {
    std::optional<Route> route = search();
    seconds_ += stopwatch.seconds();
    return route;
  } catch (const OutOfTime&) {
    seconds_ += stopwatch.seconds();
    throw;
  }
}

void RobotSearch::check_limits() const {
  deadline_->check();
  if (steps_ >= last_step_) throw OutOfSteps();
}

bool RobotSearch::consider_ending(int node, int stage, Pose pose, Time time, Time toll, Time to_go) {
  const Time cost = itinerary_->cost_so_far(*world_, stage, pose, time);
  const Time final_key = key(cost + toll, to_go);
  if (final_key < best_key_) {
    best_ = node;
    best_key_ = final_key;
    best_cost_ = cost + toll + to_go;
  }
  return cost == time;  // Ending here is free: the window or the work is over.
}

LevelSeconds RobotSearch::level_seconds() const {
  const double speed_solver = std::min(seconds_, speed_solver_seconds());
  return {seconds_ - speed_solver, speed_solver};
}

Route RobotSearch::route_of(Plan plan) const {
  const Time cost = itinerary_->cost(*world_, plan);
  return {std::move(plan), cost};
}

}  // namespace kinofleet
