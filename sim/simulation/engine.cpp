#include "kinofleet/sim/simulation/engine.hpp"

#include "kinofleet/sim/execution/dependency_executor.hpp"
#include "kinofleet/sim/execution/timed_executor.hpp"
#include "kinofleet/sim/simulation/end_of_orders.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "kinofleet/sim/system/invariant.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {
namespace {

/// A move under way may have passed a cell that is now blocked, and could not be planned
/// again.
void withdraw_revisions_through_obstacles(Episode& episode) {
  const Grid& grid = episode.world.grid();
  for (RobotState& robot : episode.robots) {
    if (!robot.may_revise_last_move()) continue;
    const Action& move = robot.committed.back();
    const Cell from = robot.committed.size() > 1 ? robot.committed.end()[-2].to.cell : robot.before.pose.cell;
    if (!grid.is_passable(from, false) ||
        grid.free_ahead(from, move.to.heading) < move_length(grid, from, move))
      robot.shortest_revision = 0;
  }
}

/// Whether the robot stands, has no plan, and is asked to be nowhere else.
bool is_at_rest(const RobotState& robot) {
  const auto is_halt = [](const Action& action) { return action.kind == ActionKind::delay; };
  const auto is_met = [&](const Goal& goal) {
    return goal.kind == ActionKind::park && goal.cell == robot.start.pose.cell;
  };
  return (robot.is_out() ? std::ranges::all_of(robot.committed, is_halt) : robot.committed.empty()) &&
         robot.previous.empty() && std::ranges::all_of(robot.goals, is_met);
}

}  // namespace

Engine::Engine(const Scenario& scenario, Planner& planner)
    : scenario_(scenario),
      planner_(planner),
      abilities_(planner.abilities()),
      dispatcher_(*scenario.world, scenario.tasks, scenario.starts, scenario.power,
                  {scenario.period, scenario.planning_latency,
                   scenario.delays.rate > 0 ? scenario.delays.longest : 0, scenario.warm_up}),
      batteries_(scenario.power ? std::make_unique<BatteryWatch>(*scenario.power, *dispatcher_.energy(),
                                                                 scenario.delays, scenario.duration)
                                : nullptr),
      metrics_(scenario.world->grid(), scenario.starts, {0, scenario.duration}, scenario.warm_up,
               &scenario.calendar()),
      // With a last resort, a robot that is stuck at the end either has an impasse or would soon be helped.
      progress_(*scenario.world, scenario.starts.size(), scenario.rescue ? kForever : scenario.duration),
      last_resort_(progress_, abilities_.timing, scenario.starts.size()),
      executor_(make_executor()),
      clock_(scenario.delays, scenario.starts.size(), scenario.seed, scenario.duration, *this),
      end_(scenario.duration) {
  metrics_.passes.resize(scenario.world->grid().size());
  const Calendar& calendar = scenario.calendar();
  if (!calendar.stations.empty() || !calendar.areas.empty())
    executor_->set_barriers(dispatcher_.closures().barriers());
}

void Engine::set_trace(TraceWriter& trace) {
  trace_ = &trace;
  if (Fulfilment* orders = scenario_.orders()) orders->set_log(trace_);
}

void Engine::run_until(Time time) {
  clock_.run_until(std::clamp(time, now_, end_));
  now_ = std::clamp(time, now_, end_);
  executor_->run_until(now_);
}

Metrics Engine::finish() {
  clock_.run_until(end_);
  planner_.finish();
  if (scenario_.tasks.assigner) scenario_.tasks.assigner->finish();
  executor_->finish(end_);
  if (batteries_) finish_batteries();
  metrics_.finish();
  if (Fulfilment* orders = scenario_.orders()) metrics_.orders = orders->finish();
  if (metrics_.orders) metrics_.while_orders_wait = bottlenecks_.sum_up(*metrics_.orders, scenario_.warm_up);
  const WorkSource::Tally source = scenario_.tasks.source->tally();
  metrics_.tasks_abandoned = dispatcher_.recovery().tasks_abandoned() + source.abandoned;
  metrics_.tasks_handed_on = source.handed_on;
  metrics_.cut_off = dispatcher_.recovery().cut_off();
  metrics_.assigner_failures = source.assigner_failures;
  metrics_.shelves = dispatcher_.work().shelves().cells();
  metrics_.stalls = progress_.stalls();
  metrics_.closures = dispatcher_.closures().history(end_);
  if (trace_ != nullptr) trace_->write_closures(scenario_.calendar(), metrics_.closures, end_);
  if (trace_ != nullptr) trace_->finish(end_, metrics_.goals);
  return std::move(metrics_);
}

void Engine::halt(const Halt& halt) {
  executor_->run_until(halt.at);
  executor_->halt(halt.robot, halt.duration);
}

void Engine::look_at_queues(Time now, Time span) {
  executor_->run_until(now);
  for (int id = 0; Metrics::Robot & robot : metrics_.robots)
    robot.behind_halts += executor_->waits_behind_halt(id++) ? span : 0;
}

/// Each part that counts episodes or draws in them does so now, so the run goes on as if none were left out.
void Engine::skip_episodes(std::int64_t count) {
  const Time step = scenario_.time_to_next_episode(empty_episode_->latency);
  planner_.skip(*empty_episode_, step, count);
  scenario_.tasks.source->skip_episodes(count);
  bottlenecks_.repeat(empty_episode_->now, step, count);
  metrics_.episode_seconds.resize(metrics_.episode_seconds.size() + count);
  metrics_.skipped_episodes += count;
  empty_episode_.reset();
}

void Engine::run_episode(Time now) {
  now_ = now;  // An assigner or a planner may look at the run.
  const Time latency =
      scenario_.measures_latency ? from_seconds(thinking_seconds_) : scenario_.planning_latency;
  const Time step = scenario_.time_to_next_episode(latency);
  executor_->run_until(now);
  executor_->end_serves_cut_short();

  thinking_seconds_ = 0;
  std::optional<Episode> episode = make_episode(now, latency);
  progress_.observe(*episode);
  if (scenario_.orders() != nullptr)
    bottlenecks_.observe(*episode, *scenario_.orders(), dispatcher_, scenario_.calendar());
  const Rescuing rescuing = scenario_.rescue ? end_jams(*episode) : Rescuing::not_needed;
  // The planner is told of a rescue as something that robots are committed to.
  if (rescuing == Rescuing::tried) episode.emplace(make_episode(now, latency));
  const bool is_empty = rescuing != Rescuing::lacks_energy && plan(*episode) && abilities_.may_be_skipped &&
                        !scenario_.measures_latency && std::ranges::all_of(episode->robots, is_at_rest);

  const double assigner_seconds = dispatcher_.work().assigner_seconds();
  thinking_seconds_ += assigner_seconds - std::exchange(metrics_.assigner_seconds, assigner_seconds);

  // The first empty episode may still tidy up after the last busy one. From the second on, all are alike.
  const bool is_second = is_empty && empty_episode_.has_value();
  empty_episode_.reset();
  if (is_empty) empty_episode_.emplace(std::move(*episode));
  const Time next_look = scenario_.ends_with_orders ? look_for_end(now, now + step) : kForever;
  is_second ? clock_.sleep(step, std::min(next_look, dispatcher_.idle_until(*empty_episode_)))
            : clock_.beat(step);
}

/// Sets the end if it comes before the next episode. Returns when to look again at the latest.
Time Engine::look_for_end(Time now, Time next_episode) {
  const auto [time, is_giving_up] = end_of_orders(scenario_);
  if (time > (is_giving_up ? now : next_episode)) return time - (next_episode - now);
  end_ = std::clamp(time, now, end_);
  metrics_.has_given_up = is_giving_up;
  metrics_.end_at(end_);
  clock_.end_at(end_);
  scenario_.orders()->end_at(end_);
  if (batteries_) batteries_->end_at(end_);
  return end_;
}

void Engine::book_charges(int robot, const Plan& charges) {
  for (const Action& charge : charges) {
    if (trace_ != nullptr) trace_->write(robot, {charge.to}, charge);
    metrics_.add_action(robot, {charge.to}, charge);
  }
}

void Engine::book(int robot, const Standing& before, const Action& action) {
  const std::optional<Action> traced = batteries_ ? batteries_->part_with_power(robot, action) : action;
  if (batteries_) book_charges(robot, batteries_->add(robot, action));
  if (trace_ != nullptr && traced) trace_->write(robot, before, *traced);
  for (Cell cell = before.pose.cell; cell != action.to.cell;
       cell += scenario_.world->grid().step(action.to.heading))
    ++metrics_.passes[cell][action.to.heading];
  metrics_.add_action(robot, before, action);
}

void Engine::finish_batteries() {
  for (int robot = 0; robot < std::ssize(scenario_.starts); ++robot) {
    dispatcher_.energy()->gauge(robot).rest_until(end_);
    book_charges(robot, dispatcher_.energy()->gauge(robot).take_charges());
  }
  metrics_.battery = batteries_->tally();
}

/// Returns whether there were any. All robots then keep their previous plans, as the new ones count on
/// those.
bool Engine::stop_flat_robots(const Episode& episode, std::span<const Plan> plans) {
  if (!batteries_) return false;
  const std::vector<int> flat =
      batteries_->find_flat(episode, plans, executor_->keeps_times(),
                            episode.now + scenario_.time_to_next_episode(episode.latency));
  for (const int robot : flat) executor_->stop_for_good(robot);
  return !flat.empty();
}

void Engine::record(int robot, const Standing& before, const Action& action) {
  dispatcher_.closures().note(robot, before, action);
  if (action.kind != ActionKind::visit || !dispatcher_.is_docking(robot)) book(robot, before, action);
  if (!is_goal_action(action.kind) || action.end > end_) return;
  progress_.goal_reached(robot, action);
  if (const auto task_time = dispatcher_.work().finish_goal(robot, action.end))
    metrics_.add_task(task_time->from_start, task_time->from_release, action.end);
  metrics_.note_has_task(robot, dispatcher_.has_task(robot), action.end);
  metrics_.note_station_ahead(robot, dispatcher_.station_ahead(robot));
}

/// The floor, with the robots that are out for good as obstacles.
const World& Engine::world_with(const std::vector<RobotState>& robots) {
  const auto world = [&]() -> const World& {
    return later_worlds_.empty() ? *scenario_.world : later_worlds_.back();
  };
  for (const RobotState& robot : robots) {
    if (!robot.is_out() || world().grid().terrain(robot.start.pose.cell) == Terrain::blocked) continue;
    later_worlds_.emplace_back(world(), world().grid().with_blocked(robot.start.pose.cell));
  }
  return world();
}

Episode Engine::make_episode(Time now, Time latency) {
  std::vector<RobotState> robots = executor_->commit(now + latency);
  const World& world = world_with(robots);
  Episode episode{world, now,    now + latency + scenario_.window, scenario_.seed, std::move(robots),
                  {},    latency};
  episode.obstacles = static_cast<int>(later_worlds_.size());
  episode.tolls = scenario_.tolls;
  if (dispatcher_.closures().seal(episode)) {
    executor_->set_barriers(dispatcher_.closures().barriers());
    return make_episode(now, latency);
  }
  if (episode.obstacles > 0) withdraw_revisions_through_obstacles(episode);
  dispatcher_.give_goals(episode);
  // Should this episode fail, robots must not do the goals that have just been taken from them.
  if (dispatcher_.work().has_changed_plans()) {
    assert_invariant(!executor_->adopt(episode, previous_plans(episode), {}),
                     "previous plans can be followed");
    return make_episode(now, latency);
  }
  if (slow_assertions_are_on()) assert_previous_plans_are_safe(episode, abilities_.timing);
  for (int robot = 0; robot < std::ssize(episode.robots); ++robot)
    metrics_.note_has_task(robot, dispatcher_.has_task(robot), now);
  return on_open_floor(std::move(episode));
}

/// The episode as the planner and the last resort see it, with closed areas as obstacles.
Episode Engine::on_open_floor(Episode episode) {
  const Closures& closures = dispatcher_.closures();
  if (closures.floor_changes() == 0) return episode;
  if (std::exchange(floor_changes_, closures.floor_changes()) != closures.floor_changes()) {
    progress_.forget_ways();
    last_resort_.forget_attempts();
  }
  Episode shown = std::move(episode).in(closures.world());
  shown.obstacles += floor_changes_;
  withdraw_revisions_through_obstacles(shown);
  return shown;
}

Engine::Rescuing Engine::end_jams(const Episode& episode) {
  std::optional<Rescue> rescue = last_resort_.plan(episode);
  if (!rescue) return Rescuing::not_needed;
  auto fault = find_plan_fault(episode, rescue->plans, abilities_.timing);
  if (!fault && stop_flat_robots(episode, rescue->plans)) return Rescuing::lacks_energy;
  if (!fault) fault = executor_->adopt(episode, std::move(rescue->plans), rescue->group);
  if (fault) metrics_.add_failure(episode.now, "invalid plan of the last resort: " + *fault);
  metrics_.rescues += fault ? 0 : 1;
  return Rescuing::tried;
}

/// Asks the planner, and adopts its plans. Returns whether all went well and no robot is to do anything.
bool Engine::plan(Episode& episode) {
  const Time now = episode.now;
  last_resort_.withhold_hopeless_goals(episode);

  const Stopwatch stopwatch;
  const double table_seconds = scenario_.world->travel_times().build_seconds();
  Outcome outcome = call_planner(planner_, episode);
  metrics_.episode_seconds.push_back(thinking_seconds_ = stopwatch.seconds());
  metrics_.search_seconds +=
      metrics_.episode_seconds.back() - (scenario_.world->travel_times().build_seconds() - table_seconds);

  // The check changes the episode.
  const std::optional<Episode> as_asked = failure_sink_ ? std::optional(episode) : std::nullopt;
  const auto fail = [&](const std::string& reason) {
    if (as_asked && metrics_.first_failures.size() < Metrics::kFailuresKept) failure_sink_(*as_asked, reason);
    metrics_.add_failure(now, reason);
  };
  outcome = checked(episode, std::move(outcome), abilities_.timing);
  if (outcome.status == Outcome::Status::failed) {
    fail(outcome.reason);
    stop_flat_robots(episode, {});
    return false;
  }
  const bool is_empty = std::ranges::all_of(outcome.plans, [](const Plan& each) { return each.empty(); });
  const bool keeps_previous = stop_flat_robots(episode, outcome.plans);
  if (const auto fault =
          keeps_previous ? std::nullopt : executor_->adopt(episode, std::move(outcome.plans), {})) {
    fail("invalid plan: " + *fault);
  } else if (keeps_previous || outcome.status == Outcome::Status::partial) {
    ++metrics_.partial_episodes;
  } else {
    return is_empty;
  }
  return false;
}

std::unique_ptr<Executor> Engine::make_executor() {
  const ActionSink sink = [this](int robot, const Standing& before, const Action& action) {
    record(robot, before, action);
  };
  ServeClock* clock = scenario_.tasks.source->is_live() ? &dispatcher_ : nullptr;
  if (scenario_.execution == Execution::timed)
    return std::make_unique<TimedExecutor>(*scenario_.world, scenario_.starts, sink);
  return std::make_unique<DependencyExecutor>(*scenario_.world, scenario_.starts, sink, abilities_.timing,
                                              clock, scenario_.driving);
}

}  // namespace kinofleet
