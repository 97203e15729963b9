#pragma once

#include <memory>

#include "kinofleet/planners/coordination/coordinator.hpp"

namespace kinofleet {

/// Finds a solution to a one-shot problem whenever a complete search can. It tries three ways, from the one
/// with the best plans to the one that always works, each for a number of steps.
class FirstSolution final : public Coordinator {
 public:
  /// `lifelong` plans a window at a time where `coordinator` fails.
  FirstSolution(std::unique_ptr<Coordinator> coordinator, std::unique_ptr<Planner> lifelong)
      : coordinator_(std::move(coordinator)), lifelong_(std::move(lifelong)) {}

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override;
  [[nodiscard]] LevelSeconds level_seconds() const override { return lifelong_->level_seconds(); }

  [[nodiscard]] std::int64_t search_steps() const override { return lifelong_->search_steps().value_or(0); }

 private:
  Owned<Coordinator> coordinator_;
  Owned<Planner> lifelong_;
};

}  // namespace kinofleet
