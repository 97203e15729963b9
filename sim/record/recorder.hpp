#pragma once

#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/simulation/listener.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Listens to a run, and keeps all that its result is made from. It is a value, like the run's state.
class Recorder final : public Listener {
 public:
  /// The scenario must outlive it.
  explicit Recorder(const Scenario& scenario);

  /// They are complete once the run has ended.
  [[nodiscard]] const Metrics& metrics() const { return metrics_; }

  void waited(const Wait& wait) override { metrics_.add_wait(wait); }
  void acted(int robot, const Standing& before, const Action& action, Time powered_until) override;
  void reached_goal(const RunState& state, int robot, Time time,
                    const std::optional<TaskTimes>& task) override;
  void stood_behind_halt(int robot, Time span) override { metrics_.robots[robot].behind_halts += span; }
  void assigner_failed(Time now, const std::string& reason) override;
  void gave_goals(const RunState& state, const Episode& episode, double rules_seconds) override;
  void rescued() override { ++metrics_.rescues; }
  void failed(Time now, const std::string& reason, const Episode* as_asked) override;
  void planned(const Planning& planning) override;
  void slept(Time last, Time step, std::int64_t count) override;
  void will_end(Time end) override { metrics_.end_at(end); }
  void ended(const RunState& state) override;

 private:
  const Scenario& scenario_;
  Metrics metrics_;
  BottleneckWatch bottlenecks_;
};

}  // namespace kinofleet
