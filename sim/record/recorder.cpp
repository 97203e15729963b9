#include "kinofleet/sim/record/recorder.hpp"

#include "kinofleet/sim/simulation/run_state.hpp"

namespace kinofleet {

Recorder::Recorder(const Scenario& scenario)
    : scenario_(scenario),
      metrics_(*scenario.world, scenario.calendar(), scenario.starts.size(), {0, scenario.duration},
               scenario.warm_up) {
  metrics_.passes.resize(scenario.world->grid().size());
}

void Recorder::acted(int robot, const Standing& before, const Action& action, Time /*powered_until*/) {
  metrics_.add_action(robot, before, action);
  if (action.kind != ActionKind::move) return;
  const Course course = scenario_.world->course(before, action);
  for (int index = 0; index < course.cells(); ++index)
    ++metrics_.passes[course.cell(index)][action.to.heading];
}

void Recorder::reached_goal(const RunState& state, int robot, Time time,
                            const std::optional<TaskTimes>& task) {
  if (task) metrics_.add_task(task->from_start, task->from_release, time);
  metrics_.note_station_ahead(robot, state.dispatcher.station_ahead(robot));
}

void Recorder::assigner_failed(Time now, const std::string& reason) {
  if (metrics_.assigner_failures.count++ == 0) metrics_.assigner_failures = {1, now, reason};
}

void Recorder::gave_goals(const RunState& state, const Episode& episode, double rules_seconds) {
  metrics_.assigner_seconds += rules_seconds;
  if (const Fulfilment* orders = state.dispatcher.work().orders())
    bottlenecks_.observe(episode, *orders, state.dispatcher, scenario_.calendar());
}

void Recorder::failed(Time now, const std::string& reason, const Episode* /*as_asked*/) {
  ++metrics_.failed_episodes;
  if (metrics_.first_failures.size() < Metrics::kFailuresKept)
    metrics_.first_failures.push_back({now, reason});
}

void Recorder::planned(const Planning& planning) {
  metrics_.episode_seconds.push_back(planning.seconds);
  metrics_.search_seconds += planning.search_seconds;
  metrics_.partial_episodes += planning.is_partial ? 1 : 0;
}

void Recorder::slept(Time last, Time step, std::int64_t count) {
  bottlenecks_.repeat(last, step, count);
  metrics_.episode_seconds.resize(metrics_.episode_seconds.size() + count);
  metrics_.skipped_episodes += count;
}

void Recorder::ended(const RunState& state) {
  const Dispatcher& dispatcher = state.dispatcher;
  const Time end = state.clock.end();
  metrics_.finish();
  if (state.batteries) metrics_.battery = state.batteries->tally(dispatcher.errand_tally(end));
  if (const Fulfilment* orders = dispatcher.work().orders()) {
    metrics_.orders = orders->order_tally();
    metrics_.while_orders_wait = bottlenecks_.sum_up(orders->order_tally(), scenario_.warm_up);
  }
  const WorkSource::Tally source = dispatcher.work().source().tally();
  metrics_.tasks_abandoned = dispatcher.recovery().tasks_abandoned() + source.abandoned;
  metrics_.tasks_handed_on = source.handed_on;
  metrics_.cut_off = dispatcher.recovery().cut_off();
  metrics_.shelves = dispatcher.work().shelves().cells();
  metrics_.stalls = state.last_resort.watch().stalls();
  metrics_.closures = state.floor.closures().history(end);
  metrics_.has_given_up = state.has_given_up;
  for (int robot = 0; robot < dispatcher.work().robot_count(); ++robot) {
    metrics_.is_any_robot_at_work = metrics_.is_any_robot_at_work || dispatcher.has_task(robot);
    for (const Assignment& each : dispatcher.work()[robot].assignments)
      metrics_.unfinished_task_ages.push_back(end - each.trip.offered);
  }
  const TaskPool& pool = dispatcher.work().source().pool();
  for (const Trip& trip : pool.trips()) metrics_.unfinished_task_ages.push_back(end - trip.offered);
  metrics_.has_run_out_of_work = !metrics_.is_any_robot_at_work && pool.size() == 0;
}

}  // namespace kinofleet
