#include "kinofleet/sim/dispatch/deferral.hpp"

#include "kinofleet/sim/execution/barriers.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {

bool Deferral::can_do(Standing from, std::span<const Goal> goals) const {
  for (const Goal& goal : goals) {
    if (!access_.can_reach(from.pose.cell, from.loaded, goal.cell) ||
        (goal.kind == ActionKind::serve && access_.is_shut(goal.cell)))
      return false;
    from = after_goal(from, goal, 0);
  }
  return true;
}

void Deferral::review(int robot) {
  const bool is_off_duty = calendar_.off_duty(robot).covers(episode_.now);
  if (!is_off_duty && !access_.is_restricted()) return;
  const Cell from = Workload::bound_until(episode_.robots[robot]).pose.cell;
  for (const Workload::OpenPart& part : work_.open_parts(episode_, robot)) {
    if (!part.assignment.is_task()) continue;
    const bool is_present_task = &part.assignment == &work_[robot].assignments.front();
    if (part.is_lifted()) {
      put_shelf_away(part);
    } else if (part.first == 0 && ((is_off_duty && !is_present_task) || !can_do({{from}}, part.goals()))) {
      work_.give_back(work_.break_off(episode_, part));
    }
  }
  work_.tidy(robot);
}

/// If its next goal is cut off, the shelf goes back to its cell or, where shelves may move, to the nearest
/// empty one. Failing that, the robot waits with it.
void Deferral::put_shelf_away(const Workload::OpenPart& part) {
  const RobotState& robot = episode_.robots[part.robot];
  const Cell from = Workload::bound_until(robot).pose.cell;
  if (can_do({{from}, 0, true}, part.goals().first(1))) return;

  const auto is_in_reach = [&](Cell cell) { return access_.can_reach(from, true, cell); };
  Cell place = work_.place_for_shelf(episode_, part);
  if (!is_in_reach(place)) {
    // A previous plan that enters the cell would be no valid one with another.
    if (!rules_.moves_shelves || (!robot.previous.empty() && robot.previous.back().to.cell == place)) return;
    const auto distance = [&](Cell cell) {
      return is_in_reach(cell) && access_.is_open(cell, true) ? episode_.world.grid().cells_apart(from, cell)
                                                              : kNoWayThere;
    };
    const std::set<Cell>& empty = work_.shelves().empty_cells();
    const auto nearest = std::ranges::min_element(empty, {}, distance);
    if (nearest == empty.end() || distance(*nearest) == kNoWayThere) return;
    place = *nearest;
  }
  work_.put_shelf_back(episode_, part, Assignment::Ending::returns, place);
}

/// Whether the station is closed, and the robot would be there long before it opens.
bool Deferral::is_too_early(const Standing& from, const Goal& goal) const {
  if (goal.kind != ActionKind::serve || work_.source().is_live()) return false;
  const Interval pause = calendar_.breaks_of(goal.cell).next(episode_.now);
  return pause.begin == episode_.now &&
         from.since +
                 episode_.world.travel_times().between(from.pose.cell,
                                                       {goal.cell, true, std::nullopt, from.model}) +
                 Barriers::kLongestWait / 2 <
             pause.end;
}

/// The goals of its previous plan are never held back, as the robot may have to follow that.
const Goal* Deferral::first_held_back(int robot) const {
  if (!access_.has_closed_area() && calendar_.stations.empty()) return nullptr;
  const RobotState& state = episode_.robots[robot];
  const Cell last_cell = state.previous.empty() ? kNoCell : state.previous.back().to.cell;
  const Goal* held = nullptr;
  Standing from = state.start;
  work_[robot].for_each_goal(
      [&, planned = count_goals(state.previous)](Assignment&, const Goal& goal, bool is_committed) mutable {
        if (is_committed) return true;
        const bool is_planned =
            planned > 0 || (planned == 0 && goal.kind == ActionKind::detach && goal.cell == last_cell);
        --planned;
        if (!is_planned && (!can_do(from, {&goal, 1}) || is_too_early(from, goal))) held = &goal;
        from = after_goal(from, goal, from.since + episode_.world.least_travel_time(from, goal.cell));
        return held == nullptr;
      });
  return held;
}

}  // namespace kinofleet
