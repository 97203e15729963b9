#pragma once

#include <span>

#include "kinofleet/sim/engine/event_queue.hpp"
#include "kinofleet/sim/execution/executor.hpp"

namespace kinofleet {

/// Robots do exactly what their plans say, when they say.
class TimedExecutor final : public Executor {
 public:
  TimedExecutor(const World& world, std::span<const Pose> starts);

  [[nodiscard]] std::unique_ptr<Executor> copy() const override {
    return std::make_unique<TimedExecutor>(*this);
  }

  void run_until(Time time, ExecutionHost& host) override;
  [[nodiscard]] Whereabouts motion(int robot) const override;
  std::vector<RobotState> commit(Time cut, ExecutionHost& host) override;
  std::optional<std::string> adopt(const Episode& episode, std::vector<Plan> plans,
                                   std::span<const int> rescued, ExecutionHost& host) override;
  void stop_for_good(int robot, ExecutionHost& host) override;
  [[nodiscard]] bool keeps_times() const override { return true; }
  void finish(Time end, ExecutionHost& host) override;

 private:
  struct Robot {
    Standing standing;  ///< After its last finished action.
    Plan actions = {};
    std::size_t next = 0;      ///< The first of `actions` that has not ended.
    int revision = 0;          ///< Rises with each new plan. Events with an older one are void.
    Time bound_until = 0;      ///< Actions that start before this stay as they are, as those of a rescue do.
    Time out_from = kForever;  ///< When it comes to rest for good.
  };
  struct ActionEnds {
    int robot;
    int revision;
  };

  void schedule_next(int robot);
  void end_action(int robot, ExecutionHost& host);

  const World& world_;
  std::vector<Robot> robots_;
  EventQueue<ActionEnds> events_;
  Time now_ = 0;
};

/// Splits what a robot is going to do at `cut`: actions that start before it are committed.
RobotState split_at(Time cut, Time now, const Standing& standing, std::span<const Action> actions);

/// Sets `shortest_revision`, if the last committed action is a fastest move that is not braking at `cut`.
void offer_revision(const World& world, RobotState& state, Time cut);

}  // namespace kinofleet
