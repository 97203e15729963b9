#include "kinofleet/sim/dispatch/recovery.hpp"

#include <algorithm>
#include <utility>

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

bool Recovery::review(const Episode& episode) {
  if (std::exchange(obstacles_, episode.obstacles) == episode.obstacles) return false;
  reach_.update(episode.world);
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if (!retired_.contains(robot)) review_agenda(robot, episode.robots[robot]);
  }
  return true;
}

/// Gives up the trips that can no longer be done. A robot that is cut off retires, and its trips go to
/// others, but for one whose shelf it carries.
void Recovery::review_agenda(int robot, const RobotState& state) {
  Agenda& agenda = work_[robot];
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
      work_.give_back(std::move(rest));
      continue;
    }
    is_lifted ? work_.give_up_with_shelf(rest) : work_.give_up(rest);
    ++abandoned_;
  }
  std::erase_if(agenda.assignments,
                [](const Assignment& each) { return each.goals_done == each.trip.goals.size(); });
  if (is_cut_off) retired_.insert(robot);
}

/// A lifted shelf is put back even if its station is out of reach. Returns false if that cannot be done
/// either.
bool Recovery::salvage_lifted_shelf(Assignment& assignment, std::size_t first_goal, Cell from) {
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
