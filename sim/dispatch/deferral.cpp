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

void Deferral::review(Episode& episode, int robot) {
  const bool is_off_duty = calendar_.off_duty(robot).covers(episode.now);
  if (!is_off_duty && !access_.is_restricted()) return;
  const Cell from = Workload::bound_until(episode.robots[robot]).pose.cell;
  for (const Workload::OpenPart& part : work_.open_parts(episode, robot)) {
    if (part.assignment.is_docking) continue;
    const bool is_present_task = &part.assignment == &work_[robot].assignments.front();
    if (part.is_lifted()) {
      put_shelf_away(episode, part);
    } else if (part.first == 0 && ((is_off_duty && !is_present_task) || !can_do({{from}}, part.goals()))) {
      work_.give_back(work_.break_off(episode, part));
    }
  }
  work_.tidy(robot);
}

/// If its next goal is cut off, the shelf goes back to its cell or, where shelves may move, to the nearest
/// empty one. Failing that, the robot waits with it.
void Deferral::put_shelf_away(Episode& episode, const Workload::OpenPart& part) {
  const RobotState& robot = episode.robots[part.robot];
  const Cell from = Workload::bound_until(robot).pose.cell;
  if (can_do({{from}, 0, true}, part.goals().first(1))) return;

  const auto is_in_reach = [&](Cell cell) { return access_.can_reach(from, true, cell); };
  Cell place = work_.place_for_shelf(episode, part);
  if (!is_in_reach(place)) {
    // A previous plan that enters the cell would be no valid one with another.
    if (!rules_.storage || (!robot.previous.empty() && robot.previous.back().to.cell == place)) return;
    const auto distance = [&](Cell cell) {
      return is_in_reach(cell) && access_.is_open(cell, true) ? episode.world.grid().cells_apart(from, cell)
                                                              : kNoWayThere;
    };
    const std::set<Cell>& empty = work_.shelves().empty_cells();
    const auto nearest = std::ranges::min_element(empty, {}, distance);
    if (nearest == empty.end() || distance(*nearest) == kNoWayThere) return;
    place = *nearest;
  }
  work_.put_shelf_back(episode, part, Assignment::Ending::returns, place);
}

/// Whether the station is closed, and the robot would be there long before it opens.
bool Deferral::is_too_early(const Episode& episode, const Standing& from, const Goal& goal) const {
  if (goal.kind != ActionKind::serve || work_.source().is_live()) return false;
  const Interval pause = calendar_.breaks_of(goal.cell).next(episode.now);
  return pause.begin == episode.now &&
         from.since +
                 episode.world.travel_times().between(from.pose.cell,
                                                      {goal.cell, true, std::nullopt, from.model}) +
                 Barriers::kLongestWait / 2 <
             pause.end;
}

/// The goals of its previous plan are never held back, as the robot may have to follow that.
const Goal* Deferral::first_held_back(const Episode& episode, int robot) const {
  if (!access_.has_closed_area() && calendar_.stations.empty()) return nullptr;
  const RobotState& state = episode.robots[robot];
  const Cell last_cell = state.previous.empty() ? kNoCell : state.previous.back().to.cell;
  const Goal* held = nullptr;
  Standing from = state.start;
  work_[robot].for_each_goal(
      [&, planned = count_goals(state.previous)](Assignment&, const Goal& goal, bool is_committed) mutable {
        if (is_committed) return true;
        const bool is_planned =
            planned > 0 || (planned == 0 && goal.kind == ActionKind::detach && goal.cell == last_cell);
        --planned;
        if (!is_planned && (!can_do(from, {&goal, 1}) || is_too_early(episode, from, goal))) held = &goal;
        from = after_goal(from, goal, from.since + episode.world.least_travel_time(from, goal.cell));
        return held == nullptr;
      });
  return held;
}

/// It leaves the cells next to the area free for those behind it, if there is room further on.
std::optional<Cell> Deferral::refuge(const Episode& episode, const Grid& floor, int robot) const {
  std::set<Cell> taken;
  for (const RobotState& other : episode.robots)
    taken.insert(other.goals.empty() ? other.start.pose.cell : other.goals.back().cell);
  const Standing& start = episode.robots[robot].start;
  std::vector<Cell> queue = {start.pose.cell};
  std::set<Cell> seen = {start.pose.cell};
  std::optional<Cell> beside_area;
  for (std::size_t index = 0; index < queue.size(); ++index) {
    const Cell cell = queue[index];
    bool is_beside_area = false;
    for (const Heading way : kHeadings) {
      const Cell next = cell + floor.step(way);
      is_beside_area = is_beside_area || (floor.is_entered_from(cell, way) && access_.is_in_area(next));
      if (can_step(floor, cell, way, {start.loaded}) && seen.insert(next).second) queue.push_back(next);
    }
    if (access_.is_in_area(cell) || taken.contains(cell)) continue;
    if (!is_beside_area) return cell;
    if (!beside_area) beside_area = cell;
  }
  return beside_area;
}

}  // namespace kinofleet
