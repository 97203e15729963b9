#include "kinofleet/sim/execution/dependency_executor.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/sim/execution/timed_executor.hpp"

namespace kinofleet {
namespace {

int count_steps(const Grid& grid, Cell from, std::span<const Action> actions) {
  int steps = 0;
  for (const Action& action : actions) {
    steps += action.kind == ActionKind::move    ? move_length(grid, from, action)
             : action.kind == ActionKind::delay ? 0
                                                : 1;
    from = action.to.cell;
  }
  return steps;
}

/// Shifts the new steps' `planned` times past those of all settled steps. A robot that halts may not get to
/// its settled steps after all; they then go back to the planner as part of its previous plan, which is
/// ordered by those times.
void put_new_steps_last(std::vector<StepList>& lists) {
  Time last_settled = 0;
  Time first_new = kForever;
  for (const StepList& list : lists) {
    for (const Step& step : list.steps) {
      if (step.settled) last_settled = std::max(last_settled, step.planned);
      if (!step.settled) first_new = std::min(first_new, step.planned);
    }
  }
  for (StepList& list : lists) {
    for (Step& step : list.steps) step.planned += step.settled ? 0 : last_settled + 1 - first_new;
  }
}

}  // namespace

DependencyExecutor::DependencyExecutor(const World& world, std::span<const Pose> starts, PlanTiming timing,
                                       Driving driving)
    : world_(world),
      timed_(timing == PlanTiming::exact),
      waits_for_cut_(driving.waits_for_cut),
      runner_(world, starts, driving.longest_run),
      future_(runner_) {}

void DependencyExecutor::end_serves_cut_short(ExecutionHost& host) {
  runner_.shorten_serves(host);
  runner_.run_until(runner_.now(), host);
}

/// Runs a copy of the fleet on to the cut, to see which steps each robot can no longer brake for by then. A
/// robot speeds towards a step only once its cell has been left, so none of those steps waits for another
/// robot, and they can all stay ahead of the new plans without a deadlock.
std::vector<RobotState> DependencyExecutor::commit(Time cut, ExecutionHost& host) {
  released_ = cut_ = cut;
  const int robots = runner_.robot_count();
  predicted_.resize(robots);
  for (Plan& plan : predicted_) plan.clear();
  StepRunner& future = future_ = runner_;
  future.prolong_serves(host);
  // A prediction must not begin any serve at the real stations, so later ones last as estimated.
  ActionSink predict(
      [&](int robot, const Standing&, const Action& action) { predicted_[robot].push_back(action); });
  future.run_until(cut, predict);
  std::vector<int> bound_steps(robots);
  std::vector<int> possible_steps(robots);
  for (int robot = 0; robot < robots; ++robot) {
    bound_steps[robot] = future.unavoidable_steps(robot);
    possible_steps[robot] = static_cast<int>(future.list(robot).steps.size());
  }
  if (!timed_ && runner_.may_never_finish()) {
    StepRunner unchanged = future;
    ActionSink nobody;
    unchanged.run_until(kForever, nobody);
    for (int robot = 0; robot < robots; ++robot) possible_steps[robot] = unchanged.finished_steps(robot);
  }
  if (!timed_) future.drop_avoidable_steps(true, predict);
  future.run_until(kForever, predict);

  std::vector<RobotState> states;
  states.reserve(robots);
  committed_.resize(robots);
  for (int robot = 0; robot < robots; ++robot) {
    states.push_back(timed_ ? commit_timed(robot, predicted_[robot], future, bound_steps[robot])
                            : commit_order(robot, predicted_[robot], future, possible_steps[robot]));
    if (runner_.is_out(robot)) states.back().start.since = kOutForGood;
    if (runner_.is_out(robot)) states.back().shortest_revision = 0;
  }
  return states;
}

/// Notes that the robot keeps the first `kept` steps of its present list, of which the first `settled` are
/// settled.
void DependencyExecutor::keep_steps(int robot, const StepRunner& future, int kept, int settled) {
  const std::vector<Step>& steps = future.list(robot).steps;
  const int finished = runner_.finished_steps(robot);
  StepList& list = committed_[robot];
  list.from = runner_.last_cell(robot);
  list.steps.assign(steps.begin() + finished, steps.begin() + kept);
  for (int index = finished; Step & step : list.steps) step.settled = index++ < settled;
}

/// For plans that give only an order. The robot is committed to what it cannot brake for, and the rest of its
/// first `possible_steps` steps is its previous plan. Any later ones wait for a barrier, or a robot that is
/// out for good.
RobotState DependencyExecutor::commit_order(int robot, const Plan& predicted, const StepRunner& future,
                                            int possible_steps) {
  RobotState state = split_at(kForever, runner_.now(), runner_.standing(robot), predicted);
  state.start.since = std::max(cut_, predicted.empty() ? cut_ : predicted.back().end);
  const int kept = future.finished_steps(robot);
  keep_steps(robot, future, kept, kept);
  state.is_in_rescue = committed_[robot].rescue_steps() > 0;
  // A rescue or a goal may take minutes, and nobody waits for those.
  if (waits_for_cut_ && !state.is_in_rescue && !predicted.empty() &&
      predicted.back().kind == ActionKind::move)
    released_ = std::max(released_, predicted.back().end);
  for (int index = kept; index < possible_steps; ++index) {
    const Step& step = runner_.list(robot).steps[index];
    state.previous.push_back({step.kind, step.planned, step.planned, step.to});
  }
  return state;
}

/// For timed plans. The planner is shown what would really happen from here on, with the times that it would
/// really take. Whole actions are committed, so that they cover the `bound_steps` that the robot cannot brake
/// for.
RobotState DependencyExecutor::commit_timed(int robot, const Plan& predicted, const StepRunner& future,
                                            int bound_steps) {
  const Grid& grid = world_.grid();
  const int before = runner_.finished_steps(robot) - runner_.cells_driven(robot);
  int rescue_steps = future.list(robot).rescue_steps() - before;
  Time split = cut_;
  for (Cell cell = runner_.standing(robot).pose.cell; const Action& action : predicted) {
    if (action.kind == ActionKind::delay) split = std::max(split, action.end);
    if (rescue_steps > 0) split = std::max(split, action.start + 1);
    rescue_steps -= count_steps(grid, std::exchange(cell, action.to.cell), {&action, 1});
  }
  RobotState state = split_at(split, runner_.now(), runner_.standing(robot), predicted);
  // An action that begins in the very instant of the cut already binds the robot, so it is committed too.
  if (before + count_steps(grid, state.before.pose.cell, state.committed) < bound_steps) {
    state = split_at(split + 1, runner_.now(), runner_.standing(robot), predicted);
  }
  const int kept = before + count_steps(grid, state.before.pose.cell, state.committed);
  keep_steps(robot, future, kept, bound_steps);
  for (const Step& step : committed_[robot].steps) {
    if (step.settled && step.kind == ActionKind::move) state.claimed.push_back(step.to.cell);
  }
  state.is_in_rescue = committed_[robot].rescue_steps() > 0;
  offer_revision(world_, state, cut_);
  if (state.may_revise_last_move()) {
    const int length =
        count_steps(grid, state.before.pose.cell, state.committed) -
        count_steps(grid, state.before.pose.cell, {state.committed.begin(), state.committed.end() - 1});
    state.shortest_revision = std::max(state.shortest_revision, length - (kept - bound_steps));
  }
  return state;
}

void DependencyExecutor::append_move(StepList& list, const Standing& from, const Action& move) const {
  const Course course = world_.course(from, move);
  const int cells = course.cells();
  // A move that revises the one under way goes on from the cell that the robot is bound for.
  const int bound_for = course.index_of(list.steps.empty() ? list.from : list.steps.back().to.cell);
  if (bound_for > 0) list.steps.back().stops = bound_for == cells;
  for (int index = bound_for + 1; index <= cells; ++index) {
    Step next{ActionKind::move,
              {course.cell(index), move.to.heading},
              0,
              move.start + (move.end - move.start) / cells * (index - 1),
              released_};
    if (timed_) {
      next.planned = course.stay(index).end - 1;
      next.not_before = bound_for > 0 ? 0 : move.start;
      next.stops = index == cells;
    }
    list.steps.push_back(next);
  }
}

void DependencyExecutor::append_steps(StepList& list, const RobotState& robot, const Plan& plan) const {
  Standing standing = robot.start;
  auto goal = robot.goals.begin();
  Plan turns;
  for (const Action& action : plan) {
    if (action.kind == ActionKind::move) {
      append_move(list, standing, action);
    } else if (action.kind == ActionKind::turn) {
      turns.clear();
      append_turn(turns, standing.pose, action.to.heading, 0, world_.kinematics(standing));
      for (const Action& turn : turns)
        list.steps.push_back({turn.kind, turn.to, turn.end - turn.start, action.start, released_});
    } else {
      list.steps.push_back({action.kind, action.to, goal++->duration, action.start, released_});
    }
    standing = standing.after(action);
  }
}

std::optional<std::string> DependencyExecutor::adopt(const Episode& episode, std::vector<Plan> plans,
                                                     std::span<const int> rescued, ExecutionHost& host) {
  for (std::size_t id = 0; id < plans.size(); ++id) {
    const RobotState& robot = episode.robots[id];
    if (robot.is_out() && !plans[id].empty()) return "robot " + std::to_string(id) + " is out for good";
    const bool revises = timed_ && !plans[id].empty() && plans[id].front().start < cut_;
    if (revises) std::erase_if(committed_[id].steps, [](const Step& step) { return !step.settled; });
    append_steps(committed_[id], robot, plans[id]);
  }
  for (const int id : rescued) {
    for (Step& step : committed_[id].steps) step.in_rescue = true;
  }
  if (!timed_) put_new_steps_last(committed_);
  if (auto fault = link_steps(world_.grid(), committed_)) return fault;
  // A planner that knows no times could not otherwise be told which robots must get out of a rescue's way.
  if (!timed_ && !rescued.empty()) extend_rescues_to_predecessors(committed_);
  runner_.swap_steps(committed_, host);
  return std::nullopt;
}

void DependencyExecutor::finish(Time end, ExecutionHost& host) {
  run_until(end, host);
  end_serves_cut_short(host);
  runner_.prolong_serves(host);
  ActionSink under_way([&](int robot, const Standing& before, const Action& action) {
    if (action.start < end) host.end_action(robot, before, action);
  });
  runner_.drop_avoidable_steps(false, under_way);
  runner_.end_endless_halts(under_way);
  runner_.run_until(kForever, under_way);
}

}  // namespace kinofleet
