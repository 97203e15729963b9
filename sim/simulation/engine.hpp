#pragma once

#include <list>

#include "kinofleet/sim/dispatch/dispatcher.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/record/trace_writer.hpp"
#include "kinofleet/sim/rescue/last_resort.hpp"
#include "kinofleet/sim/simulation/battery_watch.hpp"
#include "kinofleet/sim/simulation/clock.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// One run of a scenario. It owns the parts, and calls them in order in each episode. Where it is stopped on
/// the way changes nothing.
class Engine final : private Clock::Listener {
 public:
  /// The arguments must outlive it.
  Engine(const Scenario& scenario, Planner& planner);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// Before it first runs. The writer must outlive it.
  void set_trace(TraceWriter& trace);

  /// It is told of the first few episodes in which the planner fails, and why.
  using FailureSink = std::function<void(const Episode& episode, const std::string& reason)>;
  void set_failure_sink(FailureSink sink) { failure_sink_ = std::move(sink); }

  /// Does all that happens up to and at `time`, or `end` if that is sooner.
  void run_until(Time time);

  /// Runs to the end. Call it once, and nothing after it.
  Metrics finish();

  [[nodiscard]] Time now() const { return now_; }

  /// The scenario's duration, unless the run ends with its orders and that time is known.
  [[nodiscard]] Time end() const { return end_; }

  [[nodiscard]] const Metrics& metrics() const { return metrics_; }
  [[nodiscard]] const Dispatcher& dispatcher() const { return dispatcher_; }
  [[nodiscard]] Whereabouts motion(int robot) const { return executor_->motion(robot); }

 private:
  /// If a robot lacks the energy for its part in a rescue, the episode ends there.
  enum class Rescuing : std::uint8_t { not_needed, tried, lacks_energy };

  void halt(const Halt& halt) override;
  void look_at_queues(Time now, Time span) override;
  void skip_episodes(std::int64_t count) override;
  void run_episode(Time now) override;

  Time look_for_end(Time now, Time next_episode);
  Episode make_episode(Time now, Time latency);
  Episode on_open_floor(Episode episode);
  const World& world_with(const std::vector<RobotState>& robots);
  Rescuing end_jams(const Episode& episode);
  bool plan(Episode& episode);
  bool stop_flat_robots(const Episode& episode, std::span<const Plan> plans);

  void record(int robot, const Standing& before, const Action& action);
  void book(int robot, const Standing& before, const Action& action);
  void book_charges(int robot, const Plan& charges);
  void finish_batteries();
  std::unique_ptr<Executor> make_executor();

  const Scenario& scenario_;
  Planner& planner_;
  Abilities abilities_;
  TraceWriter* trace_ = nullptr;
  FailureSink failure_sink_;
  std::list<World> later_worlds_;  ///< One for each robot that is out for good.
  Dispatcher dispatcher_;
  std::unique_ptr<BatteryWatch> batteries_;  ///< Null if robots have no batteries.
  Metrics metrics_;
  ProgressWatch progress_;
  BottleneckWatch bottlenecks_;
  LastResort last_resort_;
  std::unique_ptr<Executor> executor_;
  Clock clock_;
  Time now_ = 0;
  Time end_;
  double thinking_seconds_ = 0;  ///< The wall time of the assigner and the planner in the last episode.
  int floor_changes_ = 0;        ///< Those of the closures that the watches know of.
  std::optional<Episode> empty_episode_;  ///< The last episode, if nothing happened in it.
};

}  // namespace kinofleet
