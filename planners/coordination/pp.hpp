#pragma once

#include <deque>

#include "kinofleet/planners/coordination/coordinator.hpp"
#include "kinofleet/planners/coordination/urgency.hpp"

namespace kinofleet {

/// Prioritised planning with restarts: plan the robots one after the other, each around those before it,
/// and keep the best of several orderings. A robot that finds no route moves ahead of those in its way,
/// and in the end keeps its previous plan, so a failure costs only the robots involved.
class PrioritisedPlanning final : public Coordinator {
 public:
  /// Robots that have not had their turn keep their previous plans reserved for this share of the window.
  PrioritisedPlanning(int orderings, double hold) : orderings_(orderings), hold_(hold) {}

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override;

 private:
  struct Robot {
    bool planned = false;
    bool pinned = false;  ///< To its previous plan.
    int failures = 0;
  };

  void plan_in_order(Traffic& traffic, RobotSearch& search);
  void hold(Traffic& traffic, int robot) const;
  void make_way(Traffic& traffic, int robot);

  int orderings_;
  double hold_;
  std::uint64_t episodes_ = 0;
  Urgency urgency_;
  int escapes_ = 1;
  std::deque<int> queue_;
  std::vector<Robot> robots_;
};

}  // namespace kinofleet
