#include "kinofleet/sim/execution/dependency_executor.hpp"

#include "kinofleet/sim/execution/timed_executor.hpp"

namespace kinofleet {

DependencyExecutor::DependencyExecutor(const World& world, std::span<const Pose> starts, ActionSink sink)
    : world_(world), runner_(world, starts, std::move(sink)) {}

/// The cut holds the steps that robots can no longer back out of. All that those depend on is finished by
/// then, so the cut is closed under dependencies.
std::vector<RobotState> DependencyExecutor::commit(Time cut) {
  cut_ = cut;
  std::vector<Plan> predicted(runner_.robot_count());
  StepRunner future = runner_;
  future.set_sink(
      [&](int robot, const Standing&, const Action& action) { predicted[robot].push_back(action); });
  future.run_until(cut);
  future.drop_avoidable_steps();
  future.run_until(kForever);

  std::vector<RobotState> states;
  committed_.clear();
  for (int robot = 0; robot < runner_.robot_count(); ++robot) {
    RobotState& state =
        states.emplace_back(split_at(kForever, runner_.now(), runner_.standing(robot), predicted[robot]));
    state.start.since = std::max(cut, predicted[robot].empty() ? cut : predicted[robot].back().end);
    const std::vector<Step>& kept = future.list(robot).steps;
    committed_.push_back(
        {runner_.last_cell(robot), {kept.begin() + runner_.finished_steps(robot), kept.end()}});
    for (Step& step : committed_.back().steps) step.settled = true;
    for (const Step& step : std::span(runner_.list(robot).steps).subspan(kept.size())) {
      state.previous.push_back({step.kind, step.planned, step.planned, step.to});
    }
  }
  return states;
}

void DependencyExecutor::append_steps(std::vector<Step>& steps, const RobotState& robot,
                                      const Plan& plan) const {
  Standing standing = robot.start;
  auto goal = robot.goals.begin();
  for (const Action& action : plan) {
    if (action.kind == ActionKind::move) {
      const int cells = move_length(world_.grid(), standing.pose.cell, action);
      for (int index = 0; index < cells; ++index) {
        const Pose to{standing.pose.cell + (index + 1) * world_.grid().step(action.to.heading),
                      action.to.heading};
        steps.push_back(
            {action.kind, to, 0, action.start + (action.end - action.start) / cells * index, cut_});
      }
    } else if (action.kind == ActionKind::turn) {
      Plan turns;
      append_turn(turns, standing.pose, action.to.heading, 0, world_.kinematics(standing.loaded));
      for (const Action& turn : turns)
        steps.push_back({turn.kind, turn.to, turn.end - turn.start, action.start, cut_});
    } else {
      steps.push_back({action.kind, action.to, goal++->duration, action.start, cut_});
    }
    standing = standing.after(action);
  }
}

std::optional<std::string> DependencyExecutor::adopt(const Episode& episode, std::vector<Plan> plans) {
  for (std::size_t robot = 0; robot < plans.size(); ++robot) {
    append_steps(committed_[robot].steps, episode.robots[robot], plans[robot]);
  }
  if (auto fault = link_steps(world_.grid(), committed_)) return fault;
  runner_.replace_steps(std::move(committed_));
  return std::nullopt;
}

void DependencyExecutor::finish(Time end) {
  runner_.run_until(end);
  runner_.drop_avoidable_steps();
  runner_.run_until(kForever);
}

}  // namespace kinofleet
