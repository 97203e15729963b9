#pragma once

#include "kinofleet/sim/execution/step_runner.hpp"

namespace kinofleet {

/// Robots keep to the order in which their plans pass each cell, which is safe however late any of them is.
/// It serves plans that give only that order, and timed plans when robots may halt or serves may grow.
class DependencyExecutor final : public Executor {
 public:
  /// `clock`, which may be null, must outlive it.
  DependencyExecutor(const World& world, std::span<const Pose> starts, ActionSink sink, PlanTiming timing,
                     ServeClock* clock = nullptr, Driving driving = {});

  void run_until(Time time) override { runner_.run_until(time); }
  void end_serves_cut_short() override;
  [[nodiscard]] Whereabouts motion(int robot) const override { return runner_.motion(robot); }
  std::vector<RobotState> commit(Time cut) override;
  std::optional<std::string> adopt(const Episode& episode, std::vector<Plan> plans,
                                   std::span<const int> rescued) override;
  void stop_for_good(int robot) override { runner_.halt(robot, kForever); }
  [[nodiscard]] bool keeps_times() const override { return false; }
  void finish(Time end) override;
  void halt(int robot, Time duration) override { runner_.halt(robot, duration); }
  void set_barriers(const Barriers& barriers) override { runner_.set_barriers(barriers); }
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
  ActionSink sink_;
  bool timed_;  ///< Whether plans have real times, and do not only give an order.
  bool waits_for_cut_;
  StepRunner runner_;
  Time cut_ = 0;       ///< When the plans of the present episode take effect.
  Time released_ = 0;  ///< When their steps may begin: the cut, or later if robots wait there for each other.
  std::vector<StepList>
      committed_;  ///< By robot: the steps that `commit` kept, to which `adopt` adds the new plan.
};

}  // namespace kinofleet
