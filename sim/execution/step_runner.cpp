#include "kinofleet/sim/execution/step_runner.hpp"

#include <utility>

namespace kinofleet {

StepRunner::StepRunner(const World& world, std::span<const Pose> starts, int longest_run)
    : world_(&world), longest_run_(longest_run) {
  for (const Pose start : starts) {
    robots_.push_back({.standing = world.standing(robot_count(), start)});
    lists_.push_back({start.cell});
  }
}

void StepRunner::prolong_serves(ExecutionHost& host) {
  for (int id = 0; id < robot_count(); ++id) prolong_serve(id, host);
}

void StepRunner::shorten_serves(ExecutionHost& host) {
  for (int id = 0; id < robot_count(); ++id) {
    std::optional<Action>& action = robots_[id].action;
    const auto end = action && action->kind == ActionKind::serve ? host.serve_end(id, now_) : std::nullopt;
    if (!end || *end >= action->end) continue;
    action->end = *end;
    events_.schedule(action->end, {id, ++robots_[id].revision});
  }
}

void StepRunner::run_until(Time time, ExecutionHost& host) {
  events_.run_until(time, [&](Time at, Event event) {
    now_ = at;
    if (event.revision == robots_[event.robot].revision) handle_progress(event.robot, host);
    if (event.revision == kAlarm) go_on(event.robot, host);
  });
  now_ = time;
}

Whereabouts StepRunner::motion(int robot) const {
  const Robot& state = robots_[robot];
  if (!state.drive) return {state.standing, state.action};
  const Time start = state.drive->start();
  return {state.standing, Action{ActionKind::move, start, now_, state.standing.pose},
          state.drive->cells_at(now_)};
}

Cell StepRunner::last_cell(int robot) const {
  const Pose pose = robots_[robot].standing.pose;
  return world_->grid().next(pose.cell, pose.heading, robots_[robot].driven);
}

void StepRunner::swap_steps(std::vector<StepList>& lists, ExecutionHost& host) {
  lists_.swap(lists);
  for (Robot& robot : robots_) robot.finished = 0;
  for (int id = 0; id < robot_count(); ++id) go_on(id, host);
}

int StepRunner::unavoidable_steps(int robot) const {
  const Robot& state = robots_[robot];
  if (state.drive) return state.finished + std::max(1, state.drive->nearest_stop(now_) - state.driven);
  return state.finished + (state.action && !state.is_halted() ? 1 : 0);
}

void StepRunner::drop_avoidable_steps(bool keeps_rescues, ExecutionHost& host) {
  for (int id = 0; id < robot_count(); ++id) {
    lists_[id].steps.resize(std::max(unavoidable_steps(id), keeps_rescues ? lists_[id].rescue_steps() : 0));
    go_on(id, host);
  }
}

void StepRunner::halt(int robot, Time duration, ExecutionHost& host) {
  Robot& state = robots_[robot];
  state.out = state.out || duration == kForever;
  state.halt = state.out ? kForever : state.halt + duration;
  go_on(robot, host);
}

void StepRunner::set_barriers(const Barriers& barriers, ExecutionHost& host) {
  barriers_ = std::make_shared<Barriers>(barriers);
  for (int id = 0; id < robot_count(); ++id) go_on(id, host);
}

void StepRunner::end_endless_halts(ExecutionHost& host) {
  for (int id = 0; id < robot_count(); ++id) {
    std::optional<Action>& action = robots_[id].action;
    if (!action || action->end < kForever) continue;
    action->end = now_;
    host.end_action(id, robots_[id].standing, *action);
  }
}

bool StepRunner::waits_behind_halt(int robot) const {
  // The graph has no cycle, so this ends.
  for (int id = robot;
       !robots_[id].drive && !robots_[id].action && robots_[id].finished < std::ssize(lists_[id].steps);) {
    const Step& step = lists_[id].steps[robots_[id].finished];
    if (step.after_robot < 0 || robots_[step.after_robot].finished > step.after_step) return false;
    id = step.after_robot;
    if (robots_[id].is_halted()) return true;
  }
  return false;
}

bool StepRunner::is_released(int id, const Step& step) {
  if (step.after_robot >= 0 && robots_[step.after_robot].finished <= step.after_step) return false;
  Time begins = step.not_before;
  if (barriers_ != nullptr && step.kind == ActionKind::serve)
    begins = barriers_->serve_begins(step.to.cell, std::max(begins, now_));
  if (begins <= now_) return true;
  if (begins < kForever && std::exchange(robots_[id].alarm, begins) != begins)
    events_.schedule(begins, {id, kAlarm});
  return false;
}

/// How many forward steps the robot may take in one go from its last cell.
int StepRunner::released_run(int id) {
  int cells = 0;
  for (const Step& step : std::span(lists_[id].steps).subspan(robots_[id].finished)) {
    if (step.kind != ActionKind::move || !is_released(id, step)) break;
    if (barriers_ != nullptr &&
        barriers_->bar_move(world_->grid().next(step.to.cell, opposite(step.to.heading)), step.to.cell) &&
        robots_[id].finished + cells >= unavoidable_steps(id))
      break;
    ++cells;
    if (step.stops || robots_[id].driven + cells == longest_run_) break;
  }
  return cells;
}

/// Sets off, or moves the target of the drive, to stop this many cells past the last.
void StepRunner::drive_on(int id, int cells) {
  Robot& robot = robots_[id];
  if (!robot.drive) {
    robot.drive.emplace(world_->moves_from(robot.standing), now_, cells);
  } else if (robot.driven + cells != robot.drive->target()) {
    robot.drive->retarget(now_, robot.driven + cells);
  } else {
    return;
  }
  events_.schedule(std::max(now_, robot.drive->reaches(robot.driven + 1)), {id, ++robot.revision});
}

/// Starts what the robot may start.
void StepRunner::go_on(int id, ExecutionHost& host) {
  Robot& robot = robots_[id];
  if (robot.action) return;
  if (robot.halt > 0 && robot.drive) return drive_on(id, unavoidable_steps(id) - robot.finished);
  if (robot.halt > 0) {
    robot.action = {ActionKind::delay, now_, now_ + std::exchange(robot.halt, 0), robot.standing.pose};
    if (!robot.out) events_.schedule(robot.action->end, {id, ++robot.revision});
    return;
  }
  if (const int run = released_run(id); robot.drive || run > 0) return drive_on(id, run);
  if (robot.finished == std::ssize(lists_[id].steps)) return;
  const Step& step = lists_[id].steps[robot.finished];
  if (step.kind == ActionKind::move || !is_released(id, step)) return;
  robot.action = {step.kind, now_, now_ + step.duration, step.to};
  if (step.kind == ActionKind::serve) {
    host.begin_serve(id, now_);
    robot.action->end = host.serve_end(id, now_).value_or(robot.action->end);
  }
  events_.schedule(robot.action->end, {id, ++robot.revision});
}

/// Returns whether the robot is in a serve that the host has made longer.
bool StepRunner::prolong_serve(int id, ExecutionHost& host) {
  std::optional<Action>& action = robots_[id].action;
  if (!action || action->kind != ActionKind::serve) return false;
  const Time end = host.serve_end(id, now_).value_or(0);
  if (end <= action->end) return false;
  action->end = end;
  events_.schedule(end, {id, ++robots_[id].revision});
  return true;
}

void StepRunner::finish_step(int id, ExecutionHost& host) {
  Step& step = lists_[id].steps[robots_[id].finished++];
  step.planned = now_;
  if (step.frees_robot >= 0) go_on(step.frees_robot, host);
}

/// The robot has reached the next centre, or finished its action.
void StepRunner::handle_progress(int id, ExecutionHost& host) {
  if (prolong_serve(id, host)) return;
  Robot& robot = robots_[id];
  if (!robot.is_halted()) finish_step(id, host);
  if (robot.drive && ++robot.driven < robot.drive->target()) {
    events_.schedule(robot.drive->reaches(robot.driven + 1), {id, robot.revision});
    return;
  }
  if (robot.drive) {
    robot.action = {
        ActionKind::move,
        robot.drive->start(),
        now_,
        {last_cell(id), robot.standing.pose.heading},
        robot.drive->was_slowed() ? std::make_shared<SpeedProfile>(robot.drive->profile()) : nullptr};
    robot.drive.reset();
    robot.driven = 0;
  }
  host.end_action(id, robot.standing, *robot.action);
  robot.standing = robot.standing.after(*robot.action);
  robot.action.reset();
  go_on(id, host);
}

}  // namespace kinofleet
