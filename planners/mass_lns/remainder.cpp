#include "kinofleet/planners/mass_lns/remainder.hpp"

namespace kinofleet {

void Remainder::cut(const Episode& episode, const Itinerary& whole, const Plan& plan, Time time) {
  const World& world = episode.world;
  episode_ = &episode;
  whole_ = &whole;
  rest_.borrow(whole);
  tolls_ = 0;
  kept_ = {};
  int goals = 0;
  int least_cells = 0;
  Standing robot = whole.start;
  for (std::size_t index = 0; index < plan.size() && plan[index].start < time; ++index) {
    const Action& action = plan[index];
    if (is_goal_action(action.kind) && goals == whole.last_stage()) break;
    if (action.kind == ActionKind::move && action.end > time && !action.profile) {
      const int shortest = world.moves_from(robot).shortest_move_after(time - action.start);
      if (shortest <= move_length(world.grid(), robot.pose.cell, action)) {
        least_cells = shortest;
        kept_ = std::span(plan).first(index);
        rest_.start = {robot.pose, action.start, robot.loaded, robot.model};
        break;
      }
    }
    if (action.end > episode.horizon) break;  // Others may have taken its cells from then on.
    tolls_ += world.tolls().along(robot.pose.cell, action.to);
    goals += is_goal_action(action.kind) ? 1 : 0;
    robot = robot.after(action);
    if (action.kind == ActionKind::turn) continue;  // It is only kept with the move that it is for.
    kept_ = std::span(plan).first(index + 1);
    rest_.start = robot;
  }
  settled_until_ = rest_.start.since;
  if (kept_.empty() && least_cells <= whole.least_first_move) return;
  rest_.legs.erase(rest_.legs.begin(), rest_.legs.begin() + goals);
  rest_.least_first_move = 0;
  rest_.least_cost = rest_.start.since + rest_.time_to_go(0, rest_.start.pose);
  if (least_cells == 0) return;
  rest_.resume_move(world, least_cells);
  rest_.has_safe_start = true;
  const Kinematics& kinematics = world.moves_from(rest_.start);
  if (const int passed = least_cells - kinematics.braking_cells() - 3; passed > 0)
    settled_until_ += kinematics.cruising_occupancy(passed).end;
}

std::optional<Route> Remainder::complete(RobotSearch& search, SafeIntervals& safe, Time bound) const {
  std::optional<Route> route = search.find(*episode_, rest_, safe, bound - tolls_);
  if (!route || kept_.empty()) return route;
  const bool ends_at_cut = route->plan.empty();
  route->plan.insert(route->plan.begin(), kept_.begin(), kept_.end());
  route->cost = ends_at_cut ? whole_->cost(episode_->world, route->plan) : route->cost + tolls_;
  return route;
}

}  // namespace kinofleet
