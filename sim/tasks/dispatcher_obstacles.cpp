// What the dispatcher does when a robot is out for good, and its cell becomes an obstacle.

#include <algorithm>
#include <utility>

#include "kinofleet/sim/tasks/dispatcher.hpp"

namespace kinofleet {
namespace {

/// Leaves the assignment the goals before `first`, and returns a trip with the others.
Trip break_off(Assignment& assignment, std::size_t first) {
  Trip rest = assignment.trip;
  rest.goals.erase(rest.goals.begin(), rest.goals.begin() + static_cast<std::ptrdiff_t>(first));
  assignment.trip.goals.resize(first);
  assignment.ending = Assignment::Ending::breaks_off;
  return rest;
}

}  // namespace

void Dispatcher::adapt_to_obstacles(const Episode& episode) {
  reach_.update(episode.world);
  station_tables_.clear();
  parking_.change_floor(episode.world, reach_);
  if (charging_ != nullptr) charging_->change_floor(episode.world, reach_);
  for (int robot = 0; robot < std::ssize(agendas_); ++robot) {
    if (agendas_[robot].duty == Agenda::Duty::in_service) review_agenda(robot, episode.robots[robot]);
    if (charging_ != nullptr && agendas_[robot].duty == Agenda::Duty::retired)
      charging_->retire(robot, episode.now);
  }
}

/// Gives up the trips that can no longer be done. A robot that is cut off retires, and its trips go to
/// others, but for one whose shelf it carries.
void Dispatcher::review_agenda(int robot, const RobotState& state) {
  Agenda& agenda = agendas_[robot];
  // Its previous plan stays in force if this episode fails, so the goals that it does there must remain.
  std::size_t kept = agenda.committed_goals + count_goals(state.previous);
  const Cell from = state.previous.empty() ? state.start.pose.cell : state.previous.back().to.cell;
  bool is_cut_off = !reach_.can_join_from(from);
  for (Assignment& assignment : agenda.assignments) {
    const std::vector<Goal>& goals = assignment.trip.goals;
    const std::size_t first = std::min(goals.size(), assignment.goals_done + kept);
    kept -= first - assignment.goals_done;
    if (first == goals.size()) continue;
    const bool is_lifted = assignment.trip.shelf && goals[first].kind != ActionKind::attach;
    if (is_lifted) is_cut_off = is_cut_off || !salvage_lifted_shelf(assignment, first, from);
    if (!is_cut_off && (is_lifted || reach_.allows(std::span(goals).subspan(first)))) continue;

    Trip rest = break_off(assignment, first);
    if (assignment.is_docking) continue;
    if (is_cut_off && !is_lifted) {
      supply_.take_back(std::move(rest));
      continue;
    }
    is_lifted ? shelves_.lose(rest) : shelves_.release(rest);
    supply_.close(rest);
    ++abandoned_;
  }
  std::erase_if(agenda.assignments,
                [](const Assignment& each) { return each.goals_done == each.trip.goals.size(); });
  if (!is_cut_off) return;
  agenda.duty = Agenda::Duty::retired;
  supply_.retire(robot);
}

/// A lifted shelf is put back even if its station is out of reach. Returns false if that cannot be done
/// either.
bool Dispatcher::salvage_lifted_shelf(Assignment& assignment, std::size_t first_goal, Cell from) {
  std::vector<Goal>& goals = assignment.trip.goals;
  const Cell next = goals[first_goal].cell;
  const Cell place = assignment.trip.goal_of(ActionKind::detach).cell;
  if (reach_.allows(from, true, next) && reach_.allows(next, true, place)) return true;
  if (!reach_.allows(from, true, place)) return false;
  std::erase_if(goals, [](const Goal& goal) { return goal.kind == ActionKind::serve; });
  assignment.ending = Assignment::Ending::abandons;
  ++abandoned_;
  return true;
}

}  // namespace kinofleet
