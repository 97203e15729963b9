#pragma once

#include <memory>
#include <optional>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/model/owned.hpp"

namespace kinofleet {

/// Shows a grid planner a world in which every cell takes one step and robots need not brake. Its plans give
/// the order for the dependency graph.
class UnitStepPlanner final : public Planner {
 public:
  /// If it is not `turn_aware`, turning and stopping take no steps.
  UnitStepPlanner(std::unique_ptr<Planner> planner, bool turn_aware)
      : planner_(std::move(planner)), turn_aware_(turn_aware) {}

  [[nodiscard]] std::unique_ptr<Planner> copy() const override {
    return std::make_unique<UnitStepPlanner>(*this);
  }

  [[nodiscard]] LevelSeconds level_seconds() const override { return planner_->level_seconds(); }
  [[nodiscard]] std::optional<std::int64_t> search_steps() const override { return planner_->search_steps(); }
  [[nodiscard]] Abilities abilities() const override {
    Abilities abilities = planner_->abilities();
    abilities.timing = PlanTiming::order_only;
    return abilities;
  }
  Outcome plan(const Episode& real) override;

 private:
  [[nodiscard]] Time whole_steps(Time time) const { return (time + step_ / 2) / step_ * step_; }
  [[nodiscard]] Time stop_for(Time time, const Kinematics& real) const;
  [[nodiscard]] Kinematics unit_kinematics(const World& world, const Kinematics& real) const;
  [[nodiscard]] Episode in_steps(const Episode& real) const;
  [[nodiscard]] RobotState in_steps(const Episode& real, RobotState robot) const;

  std::shared_ptr<const World> world_;
  Owned<Planner> planner_;
  bool turn_aware_;
  Time step_ = 0;
};

}  // namespace kinofleet
