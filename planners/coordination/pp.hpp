#pragma once

#include <deque>

#include "kinofleet/planners/coordination/coordinator.hpp"
#include "kinofleet/planners/coordination/urgency.hpp"

namespace kinofleet {

/// Prioritised planning with restarts: plan the robots one after the other, each around those before it,
/// and keep the best of several orderings. A robot that finds no route moves ahead of those in its way,
/// and in the end keeps its previous plan, so a failure costs only the robots involved.
class PrioritisedPlanning : public Coordinator {
 public:
  /// Robots that have not had their turn keep their previous plans reserved for the share `hold` of the
  /// window. With `urgency`, orderings favour robots that have been held up.
  PrioritisedPlanning(int orderings, double hold, bool urgency = true)
      : orderings_(orderings), hold_(hold), urgency_(urgency) {}

  [[nodiscard]] std::unique_ptr<Coordinator> copy() const override {
    return std::make_unique<PrioritisedPlanning>(*this);
  }

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override;

 protected:
  /// Waiting for admission is part of a task, but an empty robot with no work gives way at once.
  static bool is_held_to_plan(const Itinerary& robot) {
    return !robot.is_idle() || robot.start.loaded ||
           (!robot.legs.empty() && robot.legs[0].goal.reason == ParkReason::awaits_station);
  }

  /// Gives every robot a route. All are held to their previous plans, and `order` is by priority.
  virtual void plan_all(Traffic& traffic, RobotSearch& search, std::span<const int> order);

  /// Plans the robot, and again those that must make way for it.
  void plan_robot(Traffic& traffic, RobotSearch& search, int first);

  /// For a route that meets no reservation.
  void accept(Traffic& traffic, int robot, Route route);

 private:
  struct Robot {
    bool planned = false;
    bool pinned = false;  ///< To its previous plan.
    int failures = 0;
  };

  void hold(Traffic& traffic, int robot) const;
  void make_way(Traffic& traffic, int robot);

  int orderings_;
  double hold_;
  Urgency urgency_;
  int escapes_ = 1;
  std::deque<int> queue_;
  std::vector<Robot> robots_;
};

}  // namespace kinofleet
