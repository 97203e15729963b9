#include "kinofleet/sim/simulation/batteries.hpp"

#include <fmt/core.h>

namespace kinofleet {
namespace {

bool drives(const Plan& plan) {
  return std::ranges::any_of(plan, [](const Action& action) {
    return action.kind == ActionKind::move || action.kind == ActionKind::turn;
  });
}

bool can_finish(const RobotState& robot, Gauge gauge, const Plan& plan, Time next) {
  std::span<const Action> committed = robot.committed;
  const bool revises = !plan.empty() && !committed.empty() && plan[0].start < committed.back().end;
  for (const Action& action : committed.first(committed.size() - (revises ? 1 : 0))) gauge.add(action);
  for (const Action& action : plan) gauge.add(action);
  gauge.rest_until(next);
  return gauge.lowest() >= 0;
}

}  // namespace

Batteries::Batteries(const Power& power, std::span<const Pose> starts, const Delays& delays) : power_(power) {
  for (int id = 0; id < std::ssize(starts); ++id)
    gauges_.emplace_back(power.of(id), starts[id], power.levels[id]);
  for (const Halt& halt : delays.scripted) {
    if (halt.duration < kForever) continue;
    Time& first = breakdowns_.try_emplace(halt.robot, halt.at).first->second;
    first = std::min(first, halt.at);
  }
}

Plan Batteries::add(int robot, const Action& action, Time end) {
  Gauge& gauge = gauges_[robot];
  Action counted = action;
  counted.start = std::min(action.start, end);
  counted.end = std::min(action.end, end);
  // A visit that is booked is one of a task, in which the robot does not charge.
  if (counted.kind == ActionKind::visit) counted.kind = ActionKind::delay;
  const auto breakdown = breakdowns_.find(robot);
  if (action.kind == ActionKind::delay && breakdown != breakdowns_.end() &&
      action.start >= breakdown->second) {
    gauge.rest_until(counted.start);
    at_breakdown_.try_emplace(robot, gauge);
  }
  gauge.add(counted);
  return gauge.take_charges();
}

Time Batteries::powered_until(int robot, const Action& action) const {
  if (action.kind != ActionKind::delay) return kForever;
  Gauge gauge = gauges_[robot];
  gauge.rest_until(action.start);
  return gauge.level() > 0 ? gauge.flat_at() : action.start - 1;
}

bool Batteries::can_last(const Outlook& outlook, int id, const Plan& plan) const {
  const Episode& episode = outlook.episode;
  const RobotState& robot = episode.robots[id];
  Gauge gauge = gauges_[id];
  Time longest_goal = 0;
  // The robot gains energy in a visit to its charger.
  const auto costs = [&](ActionKind kind, Cell cell) {
    return is_goal_action(kind) && outlook.work[id].charger() != cell;
  };
  for (Action action : robot.committed) {
    if (costs(action.kind, action.to.cell) && action.start > episode.now)
      longest_goal = std::max(longest_goal, action.end - action.start);
    action.end = std::min(action.end, episode.now);
    if (action.start < episode.now) gauge.add(action);
  }
  gauge.rest_until(episode.now);
  if (gauge.is_charging() && !drives(robot.committed) && !drives(robot.previous) && !drives(plan))
    return true;
  // A goal that has begun is finished whatever happens.
  for (const Goal& goal :
       std::span(robot.goals).first(std::max(count_goals(plan), count_goals(robot.previous))))
    longest_goal = std::max(longest_goal, costs(goal.kind, goal.cell) ? goal.duration : 0);
  return gauge.level() >= energy_to_stop(power_.of(id), outlook.floor.lasting(), robot.start.model,
                                         outlook.next - episode.now) +
                              watt_hours(power_.of(id).standing, longest_goal);
}

std::string Batteries::cause_for(const Outlook& outlook, int robot) const {
  const Episode& episode = outlook.episode;
  const Agenda& agenda = outlook.work[robot];
  if (power_.chargers.empty()) return "the floor has no charger";
  const auto lost = std::ranges::count_if(power_.chargers,
                                          [&](Cell cell) { return !outlook.floor.reach().includes(cell); });
  if (lost == std::ssize(power_.chargers)) return "robots that are out for good cut off all chargers";
  if (lost > 0)
    return fmt::format("robots that are out for good cut off {} of the {} chargers", lost,
                       power_.chargers.size());
  const auto is_closed = [&](Cell charger) {
    return !outlook.floor.access().may_charge(episode.robots[robot].start.pose.cell, charger);
  };
  if (const auto closed = std::ranges::count_if(power_.chargers, is_closed); closed > 0)
    return fmt::format("a closed area kept it from {} of the {} chargers", closed, power_.chargers.size());
  if (std::ranges::count(episode.robots[robot].committed, ActionKind::delay, &Action::kind) > 0)
    return "it was halted";
  if (const auto charger = agenda.charger())
    return "it was on its way to the charger at " + episode.world.grid().name(*charger) +
           (outlook.floor.access().has_closed_area() ? ", while an area was closed" : "");
  if (agenda.waits_for(why::kCharger)) return "it was waiting for a charger";
  return episode.robots[robot].goals.empty() ? "it was cut off from the chargers"
                                             : "its task took longer than was allowed for";
}

std::vector<int> Batteries::find_flat(const Outlook& outlook, std::span<const Plan> plans, bool keeps_times) {
  const Episode& episode = outlook.episode;
  std::vector<int> found;
  for (int id = 0; id < std::ssize(episode.robots); ++id) {
    const RobotState& robot = episode.robots[id];
    const Plan& plan = plans.empty() ? robot.previous : plans[id];
    if (robot.is_out() ||
        (keeps_times ? can_finish(robot, gauges_[id], plan, outlook.next) : can_last(outlook, id, plan)))
      continue;
    found.push_back(id);
    flat_.push_back({id, episode.now, 0, cause_for(outlook, id)});
  }
  return found;
}

BatteryTally Batteries::tally(const ErrandTally& errands) const {
  BatteryTally tally{.lowest = std::numeric_limits<double>::infinity(),
                     .waiting = errands.waited_for_chargers,
                     .flat = flat_,
                     .tasks_too_long = errands.tasks_too_long,
                     .tasks_broken_off = errands.tasks_broken_off};
  for (int robot = 0; robot < std::ssize(power_.levels); ++robot) {
    const Gauge& gauge = gauges_[robot];
    const Gauge& counted = at_breakdown_.contains(robot) ? at_breakdown_.at(robot) : gauge;
    tally.lowest = std::clamp(counted.lowest(), 0.0, tally.lowest);
    tally.lowest_share = std::clamp(counted.lowest() / power_.of(robot).capacity, 0.0, tally.lowest_share);
    tally.watt_hours += counted.drawn();
    tally.levels.push_back(std::max(0.0, gauge.level()));
  }
  for (BatteryTally::Flat& flat : tally.flat) flat.cell = gauges_[flat.robot].standing().pose.cell;
  return tally;
}

}  // namespace kinofleet
