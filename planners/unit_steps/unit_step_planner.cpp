#include "kinofleet/planners/unit_steps/unit_step_planner.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

/// What is left of the last plans keeps its order, but starts from where robots are now.
void retime_previous_plans(Episode& episode) {
  struct Queued {
    Time planned;
    int robot;
    Action* action;
  };
  std::vector<Queued> queue;
  std::vector<Standing> robots;
  for (int id = 0; id < std::ssize(episode.robots); ++id) {
    robots.push_back(episode.robots[id].start);
    for (Action& action : episode.robots[id].previous) queue.push_back({action.start, id, &action});
  }
  std::ranges::stable_sort(queue, {}, &Queued::planned);
  std::vector<Time> left_at(episode.world.grid().size());
  std::vector<std::size_t> goals_done(robots.size());
  for (const auto& [planned, id, action] : queue) {
    Standing& robot = robots[id];
    const Kinematics& kinematics = episode.world.kinematics(robot.loaded);
    action->start = robot.since;
    if (action->kind == ActionKind::move) {
      action->start = std::max(robot.since, left_at[action->to.cell]);
      action->end = left_at[robot.pose.cell] = action->start + kinematics.cruise_time();
    } else if (action->kind == ActionKind::turn) {
      action->end = robot.since + kinematics.turn_time(robot.pose.heading, action->to.heading);
    } else {
      action->end = robot.since + episode.robots[id].goals[goals_done[id]++].duration;
    }
    robot = robot.after(*action);
  }
}

}  // namespace

Outcome UnitStepPlanner::plan(const Episode& real) {
  if (!world_ || world_->grid() != real.world.grid()) {
    // Robots under a dependency graph average about half their top speed.
    step_ = 2 * real.world.kinematics(false).cruise_time();
    world_.emplace(real.world.grid(), unit_kinematics(real.world, false), unit_kinematics(real.world, true),
                   &real.world.travel_times());
  }
  return planner_->plan(in_steps(real));
}

Episode UnitStepPlanner::in_steps(const Episode& real) const {
  Episode episode{*world_, real.now, real.now + std::max(step_, whole_steps(real.horizon - real.now)),
                  real.seed};
  episode.tolls = real.tolls;
  for (const RobotState& robot : real.robots) episode.robots.push_back(in_steps(real, robot));
  retime_previous_plans(episode);
  return episode;
}

/// A stop for something that takes this long. Steps already allow for half of the braking and starting.
Time UnitStepPlanner::stop_for(Time time, const Kinematics& real) const {
  return std::max(step_, whole_steps(time + (turn_aware_ ? real.stop_loss() / 2 : 0)));
}

Kinematics UnitStepPlanner::unit_kinematics(const World& world, bool loaded) const {
  const Kinematics& real = world.kinematics(loaded);
  const auto turn = [&](Heading to) { return turn_aware_ ? stop_for(real.turn_time(kNorth, to), real) : 0; };
  return Kinematics::unit_steps(std::max(step_, whole_steps(2 * real.cruise_time())), turn(kEast),
                                turn(kSouth), longest_move(world.grid()));
}

RobotState UnitStepPlanner::in_steps(const Episode& real, RobotState robot) const {
  robot.start.since = real.now + whole_steps(robot.start.since - real.now);
  robot.before = {robot.start.pose, real.now, robot.start.loaded};
  robot.committed.clear();
  for (Goal& goal : robot.goals) {
    if (goal.kind != ActionKind::park) goal.duration = stop_for(goal.duration, real.world.kinematics(false));
  }
  return robot;
}

}  // namespace kinofleet
