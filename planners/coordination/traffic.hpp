#pragma once

#include <optional>
#include <vector>

#include "kinofleet/planners/search/robot_search.hpp"

namespace kinofleet {

/// The board that coordinators work on: every robot's problem, its route so far, and the reservations of all.
class Traffic {
 public:
  /// Reserves what robots are committed to. None has a route yet, but each keeps the reservations of its last
  /// one until `set_route` or `hold` replaces them. The episode must outlive its use here.
  void begin(const Episode& episode, std::vector<Itinerary> itineraries);

  /// Between episodes it holds on to their tables, so that the cache keeps those.
  void release_tables() { itineraries_.clear(); }

  [[nodiscard]] int robot_count() const { return static_cast<int>(routes_.size()); }
  [[nodiscard]] const Episode& episode() const { return *episode_; }
  [[nodiscard]] const Itinerary& itinerary(int robot) const { return itineraries_[robot]; }
  [[nodiscard]] const Route& route(int robot) const { return routes_[robot]; }
  [[nodiscard]] const Reservations& reservations() const { return reservations_; }
  [[nodiscard]] std::vector<Plan> plans() const;

  /// The rest of the robot's last plan, valued for this episode.
  [[nodiscard]] Route previous_route(int robot) const {
    return route_of(robot, episode_->robots[robot].previous);
  }

  /// The same if no route costs less, and it meets nobody.
  [[nodiscard]] std::optional<Route> previous_route_if_best(int robot) const;

  [[nodiscard]] Route route_of(int robot, const Plan& plan) const {
    return {plan, itineraries_[robot].cost(episode_->world, plan)};
  }

  /// Searches a route around the others, but for those `ignored`. It reserves nothing.
  std::optional<Route> search(int robot, RobotSearch& search, std::span<const char> ignored = {});

  /// Replaces the robot's route and reservations, whether or not they collide with others. Returns the old
  /// route.
  Route set_route(int robot, Route route);

  /// Drops the robot's route, and reserves its previous plan up to `until`, so that it has a way to start.
  void hold(int robot, Time until);

  /// Keeps every other robot out of its start cell until then, whatever their priority.
  void protect_start(int robot, Time until);

  /// Calls `visit(other, time)` wherever this plan of the robot's would meet another's reservation. Stays
  /// that end by `from` are left out.
  template <typename Visit>
  void for_each_conflict(int robot, const Plan& plan, Visit visit, Time from = 0) const {
    from = std::max(from, episode_->now);
    for_each_stay(episode_->world, itineraries_[robot].start, plan, [&](Cell cell, Interval interval) {
      if (interval.end <= from) return;
      for (const Reservations::Stay& stay : reservations_.at(cell)) {
        if (stay.interval.begin >= interval.end) break;
        if (stay.robot == robot || stay.interval.end <= interval.begin) continue;
        visit(stay.robot, std::max(interval.begin, stay.interval.begin));
      }
    });
  }

 private:
  void reserve(int robot, const Plan& plan, Time until);

  const Episode* episode_ = nullptr;
  std::vector<Itinerary> itineraries_;
  std::vector<Route> routes_;
  Reservations reservations_;
  std::vector<Reservations::Claim> claims_;  ///< Work space.
  SafeIntervals safe_;
};

}  // namespace kinofleet
