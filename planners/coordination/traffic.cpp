#include "kinofleet/planners/coordination/traffic.hpp"

namespace kinofleet {

void Traffic::begin(const Episode& episode, std::vector<Itinerary> itineraries) {
  episode_ = &episode;
  itineraries_ = std::move(itineraries);
  routes_.assign(episode.robots.size(), {});
  reservations_.reset(episode.world.grid().size(), robot_count());
  for (int id = 0; id < robot_count(); ++id) {
    const RobotState& robot = episode.robots[id];
    const Time leaving =
        std::min(episode.world.kinematics(false, robot.start.model).cruising_occupancy(0).end,
                 episode.world.kinematics(true, robot.start.model).cruising_occupancy(0).end);
    for_each_committed_stay(episode, robot, [&](Cell cell, Interval interval) {
      // No plan gets the robot out of its start cell sooner.
      if (interval.end == kForever) interval.end = robot.is_out() ? kForever : robot.start.since + leaving;
      reservations_.reserve(cell, {interval, id, true});
    });
  }
}

std::vector<Plan> Traffic::plans() const {
  std::vector<Plan> plans;
  plans.reserve(routes_.size());
  for (const Route& route : routes_) plans.push_back(route.plan);
  return plans;
}

std::optional<Route> Traffic::search(int robot, RobotSearch& search, std::span<const char> ignored) {
  safe_.reset(reservations_, robot, itineraries_[robot].start.since, ignored);
  return search.find(*episode_, itineraries_[robot], safe_);
}

Route Traffic::set_route(int robot, Route route) {
  reservations_.release(robot);
  std::swap(routes_[robot], route);
  for_each_stay(episode_->world, itineraries_[robot].start, routes_[robot].plan,
                [&](Cell cell, Interval interval) {
                  if (interval.end > episode_->now) reservations_.reserve(cell, {interval, robot});
                });
  return route;
}

void Traffic::protect_start(int robot, Time until) {
  const Standing& start = itineraries_[robot].start;
  reservations_.reserve(start.pose.cell, {{start.since, until}, robot, true});
}

void Traffic::hold(int robot, Time until) {
  reservations_.release(robot);
  routes_[robot].plan.clear();
  for_each_stay(episode_->world, itineraries_[robot].start, episode_->robots[robot].previous,
                [&](Cell cell, Interval interval) {
                  interval.end = std::min(interval.end, until);
                  if (interval.begin < interval.end) reservations_.reserve(cell, {interval, robot});
                });
}

}  // namespace kinofleet
