// How the dispatcher sends robots to charge. Planners need know nothing of batteries: a robot is given a
// `visit` to its charger, which the last resort will see it to, and then a `park` goal there.

#include "kinofleet/sim/tasks/dispatcher.hpp"

namespace kinofleet {
namespace {

/// The goals that the robot is not committed to yet. A visit to a charger is given as a charge, so that it is
/// not taken for work.
std::vector<Goal> open_goals(Agenda& agenda) {
  std::vector<Goal> goals;
  agenda.for_each_goal([&](const Assignment& assignment, Goal goal, bool is_committed) {
    if (assignment.is_docking) goal.kind = ActionKind::charge;
    if (!is_committed) goals.push_back(goal);
    return true;
  });
  return goals;
}

void add_docking(Agenda& agenda, Cell charger, Time duration) {
  Assignment& docking = agenda.assignments.emplace_back();
  docking.trip.goals = {{ActionKind::visit, charger, duration}};
  docking.is_docking = true;
}

}  // namespace

std::vector<int> Dispatcher::robots_without_goals() {
  std::vector<int> robots;
  for (int robot = 0; robot < std::ssize(agendas_); ++robot) {
    if (agendas_[robot].duty == Agenda::Duty::in_service && open_goals(agendas_[robot]).empty())
      robots.push_back(robot);
  }
  return robots;
}

double Dispatcher::level_after_agenda(const Episode& episode, int robot) {
  return charging_->level_after(episode, robot, open_goals(agendas_[robot]));
}

bool Dispatcher::has_energy_for(const Episode& episode, Handout& handout) {
  const int robot = handout.to.robot;
  if (live_ != nullptr) handout.trip.goal_of(ActionKind::serve).duration = expected_serve(handout.trip);
  const auto verdict =
      charging_->weigh(robot, handout.to.cell, level_after_agenda(episode, robot), handout.trip.goals);
  if (verdict == Charging::Verdict::takes_it) return true;
  // One refusal an episode is enough: the next task may well be as long, and there is no end to them.
  agendas_[robot].refused_at = episode.now;
  if (verdict == Charging::Verdict::charges_first) {
    supply_.take_back(std::move(handout.trip));
  } else {
    shelves_.release(handout.trip);
    supply_.close(handout.trip);
    ++too_long_;
  }
  return false;
}

void Dispatcher::finish_charges(const Episode& episode) {
  for (const int robot : robots_without_goals()) {
    if (const auto left = charging_->finish_charge(episode, robot))
      add_docking(agendas_[robot], episode.robots[robot].start.pose.cell, *left);
  }
}

void Dispatcher::send_to_chargers(const Episode& episode) {
  const std::vector<int> robots = robots_without_goals();
  charging_->hand_out(episode, robots);
  for (const int robot : robots) {
    // One that has had to step aside docks again.
    const auto charger = charging_->charger_of(robot);
    if (charger && charging_->need(robot) == Charging::Need::charges &&
        charger != episode.robots[robot].start.pose.cell)
      add_docking(agendas_[robot], *charger, 0);
  }
}

}  // namespace kinofleet
