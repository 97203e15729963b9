#include "kinofleet/sim/simulation/simulation.hpp"

#include <list>

#include "kinofleet/sim/dispatch/dispatcher.hpp"
#include "kinofleet/sim/execution/dependency_executor.hpp"
#include "kinofleet/sim/execution/timed_executor.hpp"
#include "kinofleet/sim/rescue/last_resort.hpp"
#include "kinofleet/sim/simulation/battery_watch.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "kinofleet/sim/system/invariant.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {
namespace {

/// A move under way may have passed the cell where a robot is now out for good, and could not be planned
/// again.
void withdraw_revisions_through_obstacles(Episode& episode) {
  const Grid& grid = episode.world.grid();
  for (RobotState& robot : episode.robots) {
    if (robot.shortest_revision == 0) continue;
    const Action& move = robot.committed.back();
    const Cell from = robot.committed.size() > 1 ? robot.committed.end()[-2].to.cell : robot.before.pose.cell;
    if (!grid.is_passable(from, false) ||
        grid.free_ahead(from, move.to.heading) < move_length(grid, from, move))
      robot.shortest_revision = 0;
  }
}

class Simulation {
 public:
  Simulation(const Scenario& scenario, Planner& planner, const RunObservers& observers)
      : scenario_(scenario),
        planner_(planner),
        observers_(observers),
        dispatcher_(*scenario.world, scenario.tasks, scenario.starts, scenario.power,
                    {scenario.period, scenario.planning_latency,
                     scenario.delays.rate > 0 ? scenario.delays.longest : 0, scenario.warm_up}),
        batteries_(scenario.power ? std::make_unique<BatteryWatch>(*scenario.power, *dispatcher_.energy(),
                                                                   scenario.delays, scenario.duration)
                                  : nullptr),
        metrics_(scenario.world->grid(), scenario.starts, {0, scenario.duration}, scenario.warm_up),
        // With a last resort, a robot that is stuck at the end either has an impasse or would soon be helped.
        progress_(*scenario.world, scenario.starts.size(), scenario.rescue ? kForever : scenario.duration),
        last_resort_(progress_, planner.timing(), scenario.starts.size()),
        executor_(make_executor()) {}

  Metrics run() && {
    if (Fulfilment* orders = scenario_.orders()) orders->set_log(observers_.trace);
    // A planner that is still thinking starts its next episode late.
    for (Time now = 0, latency = 0; now < scenario_.duration; now += std::max(scenario_.period, latency)) {
      const bool was_measured = scenario_.measures_latency && now > 0;
      latency = was_measured ? from_seconds(metrics_.episode_seconds.back()) : scenario_.planning_latency;
      executor_->run_until(now);
      run_episode(now, latency);
      if (observers_.progress) observers_.progress(now, metrics_.goals);
    }
    planner_.finish();
    if (scenario_.tasks.assigner) scenario_.tasks.assigner->finish();
    executor_->finish(scenario_.duration);
    if (batteries_) finish_batteries();
    metrics_.finish();
    if (Fulfilment* orders = scenario_.orders()) metrics_.orders = orders->finish();
    if (metrics_.orders)
      metrics_.while_orders_wait = bottlenecks_.sum_up(*metrics_.orders, scenario_.warm_up);
    for (int id = 0; Metrics::Robot & robot : metrics_.robots)
      robot.behind_halts = executor_->time_behind_halts(id++);
    const WorkSource::Tally source = scenario_.tasks.source->tally();
    metrics_.tasks_abandoned = dispatcher_.recovery().tasks_abandoned() + source.abandoned;
    metrics_.tasks_handed_on = source.handed_on;
    metrics_.cut_off = dispatcher_.recovery().cut_off();
    metrics_.assigner_failures = source.assigner_failures;
    metrics_.shelves = dispatcher_.work().shelves().cells();
    metrics_.stalls = progress_.stalls();
    if (observers_.trace != nullptr) observers_.trace->finish(scenario_.duration, metrics_.goals);
    return std::move(metrics_);
  }

 private:
  void book_charges(int robot, const Plan& charges) {
    for (const Action& charge : charges) {
      if (observers_.trace != nullptr) observers_.trace->write(robot, {charge.to}, charge);
      metrics_.add_action(robot, {charge.to}, charge);
    }
  }

  void book(int robot, const Standing& before, const Action& action) {
    const std::optional<Action> traced = batteries_ ? batteries_->part_with_power(robot, action) : action;
    if (batteries_) book_charges(robot, batteries_->add(robot, action));
    if (observers_.trace != nullptr && traced) observers_.trace->write(robot, before, *traced);
    metrics_.add_action(robot, before, action);
  }

  void finish_batteries() {
    for (int robot = 0; robot < std::ssize(scenario_.starts); ++robot) {
      dispatcher_.energy()->gauge(robot).rest_until(scenario_.duration);
      book_charges(robot, dispatcher_.energy()->gauge(robot).take_charges());
    }
    metrics_.battery = batteries_->tally();
  }

  /// Returns whether there were any. All robots then keep their previous plans, as the new ones count on
  /// those.
  bool stop_flat_robots(const Episode& episode, std::span<const Plan> plans) {
    if (!batteries_) return false;
    const std::vector<int> flat = batteries_->find_flat(
        episode, plans, executor_->keeps_times(), episode.now + std::max(scenario_.period, episode.latency));
    for (const int robot : flat) executor_->stop_for_good(robot);
    return !flat.empty();
  }

  void record(int robot, const Standing& before, const Action& action) {
    if (action.kind != ActionKind::visit || !dispatcher_.is_docking(robot)) book(robot, before, action);
    if (!is_goal_action(action.kind) || action.end > scenario_.duration) return;
    progress_.goal_reached(robot, action);
    if (const auto task_time = dispatcher_.work().finish_goal(robot, action.end))
      metrics_.add_task(task_time->from_start, task_time->from_release, action.end);
    metrics_.note_has_task(robot, dispatcher_.has_task(robot), action.end);
    metrics_.note_station_ahead(robot, dispatcher_.station_ahead(robot));
  }

  /// The floor, with the robots that are out for good as obstacles.
  const World& world_with(const std::vector<RobotState>& robots) {
    const auto world = [&]() -> const World& {
      return later_worlds_.empty() ? *scenario_.world : later_worlds_.back();
    };
    for (const RobotState& robot : robots) {
      if (!robot.is_out() || world().grid().terrain(robot.start.pose.cell) == Terrain::blocked) continue;
      later_worlds_.emplace_back(world().grid().with_blocked(robot.start.pose.cell),
                                 world().kinematics(false), world().kinematics(true),
                                 &world().travel_times());
    }
    return world();
  }

  Episode make_episode(Time now, Time latency) {
    std::vector<RobotState> robots = executor_->commit(now + latency);
    const World& world = world_with(robots);
    Episode episode{world, now,    now + latency + scenario_.window, scenario_.seed, std::move(robots),
                    {},    latency};
    episode.obstacles = static_cast<int>(later_worlds_.size());
    if (episode.obstacles > 0) withdraw_revisions_through_obstacles(episode);
    dispatcher_.give_goals(episode);
    // Should this episode fail, robots must not do the goals that have just been taken from them.
    if (dispatcher_.work().has_changed_plans()) {
      assert_invariant(!executor_->adopt(episode, previous_plans(episode), {}),
                       "previous plans can be followed");
      return make_episode(now, latency);
    }
    if (slow_assertions_are_on()) assert_previous_plans_are_safe(episode, planner_.timing());
    for (int robot = 0; robot < std::ssize(episode.robots); ++robot)
      metrics_.note_has_task(robot, dispatcher_.has_task(robot), now);
    return episode;
  }

  /// The planner is then told of the rescue as something that robots are committed to. Returns false if the
  /// episode ends here, as a robot lacks the energy for its part.
  bool end_jams(Episode& episode) {
    std::optional<Rescue> rescue = last_resort_.plan(episode);
    if (!rescue) return true;
    auto fault = find_plan_fault(episode, rescue->plans, planner_.timing());
    if (!fault && stop_flat_robots(episode, rescue->plans)) return false;
    if (!fault) fault = executor_->adopt(episode, std::move(rescue->plans), rescue->group);
    if (fault) metrics_.add_failure(episode.now, "invalid plan of the last resort: " + *fault);
    metrics_.rescues += fault ? 0 : 1;
    episode.robots = make_episode(episode.now, episode.latency).robots;
    return true;
  }

  void run_episode(Time now, Time latency) {
    Episode episode = make_episode(now, latency);
    progress_.observe(episode);
    if (scenario_.orders() != nullptr) bottlenecks_.observe(episode, *scenario_.orders(), dispatcher_);
    if (scenario_.rescue && !end_jams(episode)) return;
    last_resort_.withhold_hopeless_goals(episode);

    const Stopwatch stopwatch;
    const double table_seconds = scenario_.world->travel_times().build_seconds();
    Outcome outcome = call_planner(planner_, episode);
    metrics_.episode_seconds.push_back(stopwatch.seconds());
    metrics_.search_seconds +=
        metrics_.episode_seconds.back() - (scenario_.world->travel_times().build_seconds() - table_seconds);

    outcome = checked(episode, std::move(outcome), planner_.timing());
    if (outcome.status == Outcome::Status::failed) {
      metrics_.add_failure(now, outcome.reason);
      stop_flat_robots(episode, {});
      return;
    }
    const bool keeps_previous = stop_flat_robots(episode, outcome.plans);
    if (const auto fault =
            keeps_previous ? std::nullopt : executor_->adopt(episode, std::move(outcome.plans), {})) {
      metrics_.add_failure(now, "invalid plan: " + *fault);
    } else if (keeps_previous || outcome.status == Outcome::Status::partial) {
      ++metrics_.partial_episodes;
    }
  }

  std::unique_ptr<Executor> make_executor() {
    const ActionSink sink = [this](int robot, const Standing& before, const Action& action) {
      record(robot, before, action);
    };
    ServeClock* clock = scenario_.tasks.source->is_live() ? &dispatcher_ : nullptr;
    if (planner_.timing() == PlanTiming::exact && !scenario_.delays.any() && clock == nullptr)
      return std::make_unique<TimedExecutor>(*scenario_.world, scenario_.starts, sink);
    return std::make_unique<DependencyExecutor>(*scenario_.world, scenario_.starts, sink, planner_.timing(),
                                                scenario_.delays, scenario_.seed, clock, scenario_.driving);
  }

  const Scenario& scenario_;
  Planner& planner_;
  const RunObservers& observers_;
  std::list<World> later_worlds_;
  Dispatcher dispatcher_;
  std::unique_ptr<BatteryWatch> batteries_;  ///< Null if robots have no batteries.
  Metrics metrics_;
  ProgressWatch progress_;
  BottleneckWatch bottlenecks_;
  LastResort last_resort_;
  std::unique_ptr<Executor> executor_;
};

}  // namespace

Metrics simulate(const Scenario& scenario, Planner& planner, const RunObservers& observers) {
  return Simulation(scenario, planner, observers).run();
}

}  // namespace kinofleet
