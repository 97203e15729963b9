#include "kinofleet/sim/engine/simulation.hpp"

#include "kinofleet/sim/engine/plan_check.hpp"
#include "kinofleet/sim/execution/dependency_executor.hpp"
#include "kinofleet/sim/execution/timed_executor.hpp"
#include "kinofleet/sim/record/stall_watch.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"
#include "kinofleet/sim/tasks/dispatcher.hpp"

namespace kinofleet {
namespace {

class Simulation {
 public:
  Simulation(const Scenario& scenario, Planner& planner, const RunObservers& observers)
      : scenario_(scenario),
        planner_(planner),
        observers_(observers),
        dispatcher_(*scenario.world, scenario.tasks, scenario.starts.size()),
        metrics_(scenario),
        stall_watch_(*scenario.world, scenario.starts.size()),
        executor_(make_executor()) {}

  Metrics run() && {
    for (Time now = 0; now < scenario_.duration; now += scenario_.period) {
      executor_->run_until(now);
      run_episode(now);
      if (observers_.progress) observers_.progress(now, metrics_.goals);
    }
    executor_->finish(scenario_.duration);
    metrics_.finish();
    metrics_.stalls = stall_watch_.stalls();
    if (observers_.trace != nullptr) observers_.trace->finish(scenario_.duration, metrics_.goals);
    return std::move(metrics_);
  }

 private:
  void record(int robot, const Standing& before, const Action& action) {
    if (observers_.trace != nullptr) observers_.trace->write(robot, before, action);
    metrics_.add_action(robot, before, action);
    if (!is_goal_action(action.kind) || action.end > scenario_.duration) return;
    stall_watch_.goal_reached(robot);
    if (const auto task_time = dispatcher_.finish_goal(robot, action.end)) {
      metrics_.task_times.push_back(*task_time);
    }
  }

  void run_episode(Time now) {
    Episode episode{*scenario_.world, now, now + scenario_.window, scenario_.seed, executor_->commit(now)};
    dispatcher_.give_goals(episode);
    stall_watch_.observe(episode);

    const Stopwatch stopwatch;
    const double table_seconds = scenario_.world->travel_times().build_seconds();
    Outcome outcome = call_planner(planner_, episode);
    metrics_.episode_seconds.push_back(stopwatch.seconds());
    metrics_.search_seconds +=
        metrics_.episode_seconds.back() - (scenario_.world->travel_times().build_seconds() - table_seconds);

    outcome = checked(episode, std::move(outcome), planner_.timing());
    if (outcome.status == Outcome::Status::failed) {
      metrics_.add_failure(now, outcome.reason);
    } else if (const auto fault = executor_->adopt(episode, std::move(outcome.plans))) {
      metrics_.add_failure(now, "invalid plan: " + *fault);
    } else if (outcome.status == Outcome::Status::partial) {
      ++metrics_.partial_episodes;
    }
  }

  std::unique_ptr<Executor> make_executor() {
    const ActionSink sink = [this](int robot, const Standing& before, const Action& action) {
      record(robot, before, action);
    };
    if (planner_.timing() == PlanTiming::exact)
      return std::make_unique<TimedExecutor>(*scenario_.world, scenario_.starts, sink);
    return std::make_unique<DependencyExecutor>(*scenario_.world, scenario_.starts, sink);
  }

  const Scenario& scenario_;
  Planner& planner_;
  const RunObservers& observers_;
  Dispatcher dispatcher_;
  Metrics metrics_;
  StallWatch stall_watch_;
  std::unique_ptr<Executor> executor_;
};

}  // namespace

Metrics simulate(const Scenario& scenario, Planner& planner, const RunObservers& observers) {
  return Simulation(scenario, planner, observers).run();
}

}  // namespace kinofleet
