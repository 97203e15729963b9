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
    const Kinematics& kinematics = episode.world.moves_from(robot);
    action->start = robot.since;
    if (action->kind == ActionKind::move) {
      action->start = std::max(robot.since, left_at[action->to.cell]);
      action->end = left_at[robot.pose.cell] = action->start + kinematics.move_time(1);
    } else if (action->kind == ActionKind::turn) {
      action->end = robot.since + kinematics.turn_time(robot.pose.heading, action->to.heading);
    } else {
      action->end = robot.since + episode.robots[id].goals[goals_done[id]++].duration;
    }
    robot = robot.after(*action);
  }
}

/// The dependency graph takes the cells of one move to be passed at an even pace, which in zones they are
/// not.
Plan cell_by_cell(const World& world, Standing robot, const Plan& plan) {
  Plan steps;
  for (const Action& action : plan) {
    const int cells = move_length(world.grid(), robot.pose.cell, action);
    if (cells <= 1) steps.push_back(action);
    const Kinematics& moves = world.moves_from(robot);
    for (int index = 1; cells > 1 && index <= cells; ++index) {
      steps.push_back({ActionKind::move,
                       action.start + moves.move_time(index - 1),
                       action.start + moves.move_time(index),
                       {world.grid().next(robot.pose.cell, action.to.heading, index), action.to.heading}});
    }
    robot = robot.after(action);
  }
  return steps;
}

}  // namespace

Outcome UnitStepPlanner::plan(const Episode& real) {
  if (!world_ || world_->grid() != real.world.grid()) {
    // Robots under a dependency graph average about half their top speed.
    Fleet fleet = real.world.fleet();
    step_ = 2 * fleet.quickest_cell();
    for (auto& model : fleet.models)
      model = {unit_kinematics(real.world, model[0]), unit_kinematics(real.world, model[1])};
    world_ = std::make_shared<World>(real.world.grid(), std::move(fleet), &real.world.travel_times());
  }
  const Episode episode = in_steps(real);
  Outcome outcome = planner_->plan(episode);
  for (std::size_t robot = 0; robot < outcome.plans.size() && world_->fleet().is_slowed(); ++robot)
    outcome.plans[robot] = cell_by_cell(*world_, episode.robots[robot].start, outcome.plans[robot]);
  return outcome;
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

Kinematics UnitStepPlanner::unit_kinematics(const World& world, const Kinematics& real) const {
  const auto turn = [&](Heading to) { return turn_aware_ ? stop_for(real.turn_time(kNorth, to), real) : 0; };
  const auto along = [&](Heading way) {
    return Kinematics::unit_steps(std::max(step_, whole_steps(2 * real.along(way).cruise_time())),
                                  turn(kEast), turn(kSouth), longest_move(world.grid()), &real.along(way));
  };
  return Kinematics::by_axis(along(kNorth), along(kEast)).in_zones(world.grid(), world.fleet().zones);
}

RobotState UnitStepPlanner::in_steps(const Episode& real, RobotState robot) const {
  robot.start.since = real.now + whole_steps(robot.start.since - real.now);
  robot.before = robot.start;
  robot.before.since = real.now;
  robot.committed.clear();
  for (Goal& goal : robot.goals) {
    if (goal.kind != ActionKind::park)
      goal.duration = stop_for(goal.duration, real.world.kinematics(false, robot.start.model));
  }
  return robot;
}

}  // namespace kinofleet
