#include "kinofleet/planners/coordination/traffic.hpp"

namespace kinofleet {

void Traffic::begin(const Episode& episode, std::vector<Itinerary> itineraries) {
  episode_ = &episode;
  itineraries_ = std::move(itineraries);
  routes_.assign(episode.robots.size(), {});
  if (reservations_.cell_count() != episode.world.grid().size() ||
      reservations_.robot_count() != robot_count())
    reservations_.reset(episode.world.grid().size(), robot_count());
  for (int id = 0; id < robot_count(); ++id) {
    const RobotState& robot = episode.robots[id];
    const Time leaving =
        std::min(episode.world.kinematics(false, robot.start.model).cruising_occupancy(0).end,
                 episode.world.kinematics(true, robot.start.model).cruising_occupancy(0).end);
    claims_.clear();
    for_each_committed_stay(episode, robot, [&](Cell cell, Interval interval) {
      // No plan gets the robot out of its start cell sooner.
      if (interval.end == kForever) interval.end = robot.is_out() ? kForever : robot.start.since + leaving;
      claims_.push_back({cell, interval});
    });
    reservations_.replace(id, true, claims_);
  }
}

std::vector<Plan> Traffic::plans() const {
  std::vector<Plan> plans;
  plans.reserve(routes_.size());
  for (const Route& route : routes_) plans.push_back(route.plan);
  return plans;
}

std::optional<Route> Traffic::previous_route_if_best(int robot) const {
  const Plan& plan = episode_->robots[robot].previous;
  const Time cost = itineraries_[robot].cost(episode_->world, plan);
  bool is_best = cost <= itineraries_[robot].least_cost;
  if (is_best) for_each_conflict(robot, plan, [&](int, Time) { is_best = false; });
  return is_best ? std::optional(Route{plan, cost}) : std::nullopt;
}

std::optional<Route> Traffic::search(int robot, RobotSearch& search, std::span<const char> ignored) {
  safe_.reset(reservations_, robot, itineraries_[robot].start.since, ignored);
  return search.find(*episode_, itineraries_[robot], safe_);
}

void Traffic::reserve(int robot, const Plan& plan, Time until) {
  claims_.clear();
  for_each_stay(episode_->world, itineraries_[robot].start, plan, [&](Cell cell, Interval interval) {
    interval.end = std::min(interval.end, until);
    if (interval.end > std::max(interval.begin, episode_->now)) claims_.push_back({cell, interval});
  });
  reservations_.replace(robot, false, claims_);
}

Route Traffic::set_route(int robot, Route route) {
  std::swap(routes_[robot], route);
  reserve(robot, routes_[robot].plan, kForever);
  return route;
}

void Traffic::protect_start(int robot, Time until) {
  const Standing& start = itineraries_[robot].start;
  reservations_.reserve(start.pose.cell, {{start.since, until}, robot, true});
}

void Traffic::hold(int robot, Time until) {
  routes_[robot].plan.clear();
  reserve(robot, episode_->robots[robot].previous, until);
}

}  // namespace kinofleet
