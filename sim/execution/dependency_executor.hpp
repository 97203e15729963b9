#pragma once

#include "kinofleet/sim/execution/step_runner.hpp"

namespace kinofleet {

/// Robots keep to the order in which their plans pass each cell, which is safe however late any of them is.
/// It serves plans that give only that order, and timed plans when robots may halt or serves may grow.
class DependencyExecutor final : public Executor {
 public:
  DependencyExecutor(const World& world, std::span<const Pose> starts, PlanTiming timing,
                     Driving driving = {});

  [[nodiscard]] std::unique_ptr<Executor> copy() const override {
    return std::make_unique<DependencyExecutor>(*this);
  }

  void run_until(Time time, ExecutionHost& host) override { runner_.run_until(time, host); }
  void end_serves_cut_short(ExecutionHost& host) override;
  [[nodiscard]] Whereabouts motion(int robot) const override { return runner_.motion(robot); }
  std::vector<RobotState> commit(Time cut, ExecutionHost& host) override;
  std::optional<std::string> adopt(const Episode& episode, std::vector<Plan> plans,
                                   std::span<const int> rescued, ExecutionHost& host) override;
  void stop_for_good(int robot, ExecutionHost& host) override { runner_.halt(robot, kForever, host); }
  [[nodiscard]] bool keeps_times() const override { return false; }
  void finish(Time end, ExecutionHost& host) override;
  void halt(int robot, Time duration, ExecutionHost& host) override { runner_.halt(robot, duration, host); }
  void set_barriers(const Barriers& barriers, ExecutionHost& host) override {
    runner_.set_barriers(barriers, host);
  }
  [[nodiscard]] bool waits_behind_halt(int robot) const override { return runner_.waits_behind_halt(robot); }

 private:
  // `future` is a copy of the runner that has been run on to predict, and `predicted` what the robot did in
  // it.
  RobotState commit_order(int robot, const Plan& predicted, const StepRunner& future, int possible_steps);
  RobotState commit_timed(int robot, const Plan& predicted, const StepRunner& future, int bound_steps);
  void keep_steps(int robot, const StepRunner& future, int kept, int settled);
  void append_steps(StepList& list, const RobotState& robot, const Plan& plan) const;
  void append_move(StepList& list, const Standing& from, const Action& move) const;

  const World& world_;
  bool timed_;  ///< Whether plans have real times, and do not only give an order.
  bool waits_for_cut_;
  StepRunner runner_;
  StepRunner future_;  ///< This and the next are work space of `commit`, kept for their memory.
  std::vector<Plan> predicted_;
  Time cut_ = 0;       ///< When the plans of the present episode take effect.
  Time released_ = 0;  ///< When their steps may begin: the cut, or later if robots wait there for each other.
  std::vector<StepList>
      committed_;  ///< By robot: the steps that `commit` kept, to which `adopt` adds the new plan.
};

}  // namespace kinofleet
