#include "kinofleet/sim/execution/timed_executor.hpp"

namespace kinofleet {

RobotState split_at(Time cut, Time now, const Standing& standing, std::span<const Action> actions) {
  RobotState state;
  state.before = standing;
  state.before.since = actions.empty() ? now : std::min(now, actions.front().start);
  state.start = state.before;
  const auto first_free =
      std::ranges::find_if(actions, [&](const Action& action) { return action.start >= cut; });
  state.committed.assign(actions.begin(), first_free);
  state.previous.assign(first_free, actions.end());
  for (const Action& action : state.committed) state.start = state.start.after(action);
  state.start.since = std::max(state.start.since, cut);
  return state;
}

void offer_revision(const World& world, RobotState& state, Time cut) {
  if (state.committed.empty() || state.is_in_rescue) return;
  const Action& last = state.committed.back();
  if (last.kind != ActionKind::move || last.profile || last.start >= cut || last.end <= cut) return;
  const Cell from = state.committed.size() > 1 ? state.committed.end()[-2].to.cell : state.before.pose.cell;
  const int shortest =
      world.kinematics(state.start).from({from, last.to.heading}).shortest_move_after(cut - last.start);
  if (shortest <= move_length(world.grid(), from, last)) state.shortest_revision = shortest;
}

TimedExecutor::TimedExecutor(const World& world, std::span<const Pose> starts) : world_(world) {
  for (const Pose start : starts)
    robots_.push_back({.standing = world.standing(static_cast<int>(robots_.size()), start)});
}

void TimedExecutor::run_until(Time time, ExecutionHost& host) {
  events_.run_until(time, [&](Time, ActionEnds event) {
    if (event.revision != robots_[event.robot].revision) return;
    end_action(event.robot, host);
    schedule_next(event.robot);
  });
  now_ = time;
}

Whereabouts TimedExecutor::motion(int robot) const {
  const Robot& state = robots_[robot];
  if (state.out_from <= now_)
    return {state.standing, Action{ActionKind::delay, state.out_from, kForever, state.standing.pose}};
  if (state.next == state.actions.size() || state.actions[state.next].start > now_)
    return {state.standing, std::nullopt};
  const Action& action = state.actions[state.next];
  if (action.kind != ActionKind::move) return {state.standing, action};
  return {state.standing, action, world_.course(state.standing, action).cells_at(now_)};
}

std::vector<RobotState> TimedExecutor::commit(Time cut, ExecutionHost& /*host*/) {
  std::vector<RobotState> states;
  states.reserve(robots_.size());
  for (const Robot& robot : robots_) {
    RobotState& state = states.emplace_back(split_at(std::max(cut, robot.bound_until), now_, robot.standing,
                                                     std::span(robot.actions).subspan(robot.next)));
    state.is_in_rescue = robot.bound_until > cut;
    offer_revision(world_, state, cut);
    if (robot.out_from < kForever) state.start.since = kOutForGood;
  }
  return states;
}

std::optional<std::string> TimedExecutor::adopt(const Episode& episode, std::vector<Plan> plans,
                                                std::span<const int> rescued, ExecutionHost& /*host*/) {
  for (int id = 0; id < std::ssize(robots_); ++id) {
    Robot& robot = robots_[id];
    robot.actions = episode.robots[id].committed;
    robot.actions.insert(robot.actions.end(), plans[id].begin(), plans[id].end());
    robot.next = 0;
    ++robot.revision;
    schedule_next(id);
  }
  for (const int id : rescued) {
    // Only what starts before `bound_until` is bound, so a last action that takes no time needs a microsecond
    // more.
    if (!plans[id].empty())
      robots_[id].bound_until = std::max(plans[id].back().end, plans[id].back().start + 1);
  }
  return std::nullopt;
}

/// The robot drives its plan to the end. Planners see that last cell as an obstacle at once, and so could not
/// plan the moves that cross it before the robot is there. Robots with such moves are therefore bound to
/// them.
void TimedExecutor::stop_for_good(int robot, ExecutionHost& /*host*/) {
  Robot& stopping = robots_[robot];
  const Cell last = (stopping.actions.empty() ? stopping.standing.pose : stopping.actions.back().to).cell;
  stopping.out_from = std::max(now_, stopping.actions.empty() ? 0 : stopping.actions.back().end);
  stopping.bound_until = stopping.out_from + 1;
  for (Robot& other : robots_) {
    Standing standing = other.standing;
    for (const Action& action : std::span(other.actions).subspan(other.next)) {
      for_each_stay(world_, standing, {&action, 1}, [&](Cell cell, Interval) {
        if (cell == last) other.bound_until = std::max(other.bound_until, action.end);
      });
      standing = standing.after(action);
    }
  }
}

void TimedExecutor::finish(Time end, ExecutionHost& host) {
  run_until(end, host);
  for (int id = 0; id < std::ssize(robots_); ++id) {
    const Robot& robot = robots_[id];
    if (robot.next < robot.actions.size() && robot.actions[robot.next].start < end) end_action(id, host);
    if (robot.out_from < end)
      host.end_action(id, robot.standing, {ActionKind::delay, robot.out_from, end, robot.standing.pose});
  }
}

void TimedExecutor::schedule_next(int robot) {
  const Robot& state = robots_[robot];
  if (state.next < state.actions.size())
    events_.schedule(state.actions[state.next].end, {robot, state.revision});
}

void TimedExecutor::end_action(int robot, ExecutionHost& host) {
  Robot& state = robots_[robot];
  const Action& action = state.actions[state.next++];
  host.end_action(robot, state.standing, action);
  state.standing = state.standing.after(action);
}

}  // namespace kinofleet
