#pragma once

#include "kinofleet/sim/execution/step_runner.hpp"

namespace kinofleet {

/// Robots keep to the order in which their plans pass each cell, not to the plans' times.
class DependencyExecutor final : public Executor {
 public:
  DependencyExecutor(const World& world, std::span<const Pose> starts, ActionSink sink);

  void run_until(Time time) override { runner_.run_until(time); }
  std::vector<RobotState> commit(Time cut) override;
  std::optional<std::string> adopt(const Episode& episode, std::vector<Plan> plans) override;
  void finish(Time end) override;

 private:
  void append_steps(std::vector<Step>& steps, const RobotState& robot, const Plan& plan) const;

  const World& world_;
  StepRunner runner_;
  Time cut_ = 0;
  std::vector<StepList> committed_;
};

}  // namespace kinofleet
