#pragma once

#include "kinofleet/planners/coordination/traffic.hpp"

namespace kinofleet {

/// Level 1 of MASS: decides who gives way to whom.
class Coordinator {
 public:
  virtual ~Coordinator() = default;

  /// `traffic` has just begun an episode.
  virtual Outcome coordinate(Traffic& traffic, RobotSearch& search) = 0;
};

/// A planner made of a coordinator and a single-robot search.
class CoordinatedPlanner final : public Planner {
 public:
  CoordinatedPlanner(std::unique_ptr<Coordinator> coordinator, std::unique_ptr<RobotSearch> search)
      : coordinator_(std::move(coordinator)), search_(std::move(search)) {}

  Outcome plan(const Episode& episode) override {
    traffic_.begin(episode);
    return coordinator_->coordinate(traffic_, *search_);
  }

  [[nodiscard]] LevelSeconds level_seconds() const override {
    const double speed_solver = std::min(search_->seconds(), search_->speed_solver_seconds());
    return {search_->seconds() - speed_solver, speed_solver};
  }

 private:
  std::unique_ptr<Coordinator> coordinator_;
  std::unique_ptr<RobotSearch> search_;
  Traffic traffic_;
};

}  // namespace kinofleet
