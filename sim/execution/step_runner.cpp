#include "kinofleet/sim/execution/step_runner.hpp"

#include <utility>

namespace kinofleet {

StepRunner::StepRunner(const World& world, std::span<const Pose> starts, ActionSink sink)
    : world_(&world), sink_(std::move(sink)) {
  for (const Pose start : starts) {
    robots_.push_back({.standing = {start}});
    lists_.push_back({start.cell});
  }
}

void StepRunner::run_until(Time time) {
  events_.run_until(time, [&](Time at, Event event) {
    now_ = at;
    if (event.revision == robots_[event.robot].revision) handle_progress(event.robot);
    if (event.revision == kAlarm) go_on(event.robot);
  });
  now_ = time;
}

Cell StepRunner::last_cell(int robot) const {
  const Pose pose = robots_[robot].standing.pose;
  return pose.cell + robots_[robot].driven * world_->grid().step(pose.heading);
}

void StepRunner::replace_steps(std::vector<StepList> lists) {
  lists_ = std::move(lists);
  for (Robot& robot : robots_) robot.finished = 0;
  for (int id = 0; id < robot_count(); ++id) go_on(id);
}

void StepRunner::drop_avoidable_steps() {
  for (int id = 0; id < robot_count(); ++id) {
    const Robot& robot = robots_[id];
    const int bound_to = robot.drive ? robot.drive->nearest_stop(now_) - robot.driven : robot.action ? 1 : 0;
    lists_[id].steps.resize(robot.finished + std::max(bound_to, robot.drive ? 1 : 0));
    go_on(id);
  }
}

bool StepRunner::is_released(int id, const Step& step) {
  if (step.after_robot >= 0 && robots_[step.after_robot].finished <= step.after_step) return false;
  if (step.not_before <= now_) return true;
  if (std::exchange(robots_[id].alarm, step.not_before) != step.not_before) {
    events_.schedule(step.not_before, {id, kAlarm});
  }
  return false;
}

/// How many forward steps the robot may take in one go from its last cell.
int StepRunner::released_run(int id) {
  int cells = 0;
  for (const Step& step : std::span(lists_[id].steps).subspan(robots_[id].finished)) {
    if (step.kind != ActionKind::move || !is_released(id, step)) break;
    ++cells;
    if (step.stops) break;
  }
  return cells;
}

/// Starts what the robot may start, or moves the target of its drive.
void StepRunner::go_on(int id) {
  Robot& robot = robots_[id];
  if (robot.action) return;
  if (const int run = released_run(id); robot.drive || run > 0) {
    if (!robot.drive) {
      robot.drive.emplace(world_->kinematics(robot.standing.loaded), now_, run);
    } else if (robot.driven + run != robot.drive->target()) {
      robot.drive->retarget(now_, robot.driven + run);
    } else {
      return;
    }
    events_.schedule(std::max(now_, robot.drive->reaches(robot.driven + 1)), {id, ++robot.revision});
    return;
  }
  if (robot.finished == std::ssize(lists_[id].steps)) return;
  const Step& step = lists_[id].steps[robot.finished];
  if (step.kind == ActionKind::move || !is_released(id, step)) return;
  robot.action = {step.kind, now_, now_ + step.duration, step.to};
  events_.schedule(robot.action->end, {id, ++robot.revision});
}

void StepRunner::finish_step(int id) {
  Step& step = lists_[id].steps[robots_[id].finished++];
  step.planned = now_;
  if (step.frees_robot >= 0) go_on(step.frees_robot);
}

/// The robot has reached the next centre, or finished its action.
void StepRunner::handle_progress(int id) {
  Robot& robot = robots_[id];
  finish_step(id);
  if (robot.drive && ++robot.driven < robot.drive->target()) {
    events_.schedule(robot.drive->reaches(robot.driven + 1), {id, robot.revision});
    return;
  }
  if (robot.drive) {
    robot.action = {ActionKind::move,
                    robot.drive->start(),
                    now_,
                    {last_cell(id), robot.standing.pose.heading},
                    std::make_shared<SpeedProfile>(robot.drive->profile())};
    robot.drive.reset();
    robot.driven = 0;
  }
  sink_(id, robot.standing, *robot.action);
  robot.standing = robot.standing.after(*robot.action);
  robot.action.reset();
  go_on(id);
}

}  // namespace kinofleet
