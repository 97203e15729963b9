#include "kinofleet/planners/one_shot/joint_step.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace kinofleet {

JointStep::JointStep(const Episode& episode)
    : grid_(episode.world.grid()),
      random_(episode.seed, Stream::planner, 1),
      farthest_first_(episode.robots.size()),
      occupants_(grid_.size(), kNobody),
      claimants_(occupants_) {
  for (const RobotState& robot : episode.robots)
    tables_.push_back(episode.world.travel_times().to(
        robot.start.bound_for(robot.goals.back().cell, robot.goals.back().heading)));
  std::iota(farthest_first_.begin(), farthest_first_.end(), 0);
  std::ranges::stable_sort(farthest_first_, std::greater(), [&](int robot) {
    return time_to_go(robot, episode.robots[robot].start.pose.cell);
  });
}

Choices JointStep::choices_at(Cell cell) const {
  Choices cells = {cell};
  for (const Heading way : kHeadings) {
    if (grid_.free_ahead(cell, way) > 0) cells.push_back(grid_.next(cell, way));
  }
  return cells;
}

/// A dead end with a robot on its goal in it is as good as a wall.
Choices JointStep::ways_on(Cell behind, Cell ahead) const {
  Choices cells;
  for (const Cell next : choices_at(ahead)) {
    const int robot = occupants_[next];
    const bool is_plugged = robot != kNobody && time_to_go(robot, next) == 0 && choices_at(next).size() == 2;
    if (next != ahead && next != behind && !is_plugged) cells.push_back(next);
  }
  return cells;
}

/// Whether pushing along the lane would end with the two still having to pass each other.
bool JointStep::must_swap(int pusher, int pushed, Cell behind, Cell ahead) const {
  while (time_to_go(pusher, ahead) < time_to_go(pusher, behind)) {
    const Choices ways = ways_on(behind, ahead);
    if (ways.size() > 1) return false;
    if (ways.empty()) break;
    behind = std::exchange(ahead, ways[0]);
  }
  return time_to_go(pushed, behind) < time_to_go(pushed, ahead) &&
         (time_to_go(pusher, behind) == 0 || time_to_go(pusher, ahead) < time_to_go(pusher, behind));
}

bool JointStep::leads_to_junction(Cell behind, Cell ahead) const {
  // A lane may lead round in a circle.
  for (int cells = grid_.free_count(), first = behind; cells > 0 && ahead != first; --cells) {
    const Choices ways = ways_on(behind, ahead);
    if (ways.size() != 1) return !ways.empty();
    behind = std::exchange(ahead, ways[0]);
  }
  return false;
}

/// The robot that this one should draw after it to a junction, where they can pass: the one ahead, or one
/// that would follow it into the lane and then be stuck behind it.
int JointStep::partner_for_swap(int robot, Cell wish) const {
  const Cell here = (*from_)[robot];
  if (wish == here || grid_.is_one_way(here, grid_.heading_to(here, wish))) return kNobody;
  for (const Cell cell : choices_at(here)) {
    const int other = occupants_[cell];
    if (other == kNobody || other == robot || grid_.is_one_way(here, grid_.heading_to(here, cell))) continue;
    const bool is_needed = cell == wish ? to_[other] == kUndecided && must_swap(robot, other, here, wish)
                                        : must_swap(other, robot, here, wish);
    if (is_needed && leads_to_junction(wish, here)) return other;
  }
  return kNobody;
}

/// Swapping places is the shortest loop.
bool JointStep::closes_loop(int robot, Cell cell) const {
  if (cell == (*from_)[robot]) return false;
  for (int other = occupants_[cell]; other != kNobody; other = occupants_[cell]) {
    if (other == robot) return true;
    if (to_[other] == kUndecided || to_[other] == cell) break;
    cell = to_[other];
  }
  return false;
}

void JointStep::claim(int robot, Cell cell) {
  to_[robot] = cell;
  claimants_[cell] = robot;
}

/// Returns false if the robot finds no cell, and so stays where another wants to be.
bool JointStep::choose(int robot) {
  const Cell here = (*from_)[robot];
  Choices cells = choices_at(here);
  random_.shuffle(cells);
  std::ranges::stable_sort(cells, {}, [&](Cell cell) { return time_to_go(robot, cell); });
  const int partner = partner_for_swap(robot, cells[0]);
  if (partner != kNobody) std::ranges::reverse(cells);
  for (const Cell cell : cells) {
    if (claimants_[cell] != kNobody || closes_loop(robot, cell)) continue;
    claim(robot, cell);
    if (const int other = occupants_[cell]; other != kNobody && to_[other] == kUndecided && !choose(other)) {
      to_[robot] = kUndecided;
      continue;
    }
    if (partner != kNobody && cell == cells[0] && to_[partner] == kUndecided && claimants_[here] == kNobody &&
        !closes_loop(partner, here))
      claim(partner, here);
    return true;
  }
  claim(robot, here);
  return false;
}

std::optional<Placement> JointStep::step(const Placement& from, std::span<const int> order,
                                         std::span<const Shift> prescribed) {
  from_ = &from;
  to_.assign(from.size(), kUndecided);
  for (int robot = 0; const Cell cell : from) occupants_[cell] = robot++;
  const bool is_valid =
      std::ranges::all_of(prescribed,
                          [&](Shift shift) {
                            if (claimants_[shift.to] != kNobody || closes_loop(shift.robot, shift.to))
                              return false;
                            claim(shift.robot, shift.to);
                            return true;
                          }) &&
      std::ranges::all_of(order, [&](int robot) { return to_[robot] != kUndecided || choose(robot); });
  for (std::size_t robot = 0; robot < from.size(); ++robot) {
    occupants_[from[robot]] = claimants_[from[robot]] = kNobody;
    if (to_[robot] != kUndecided) claimants_[to_[robot]] = kNobody;
  }
  return is_valid ? std::optional(to_) : std::nullopt;
}

}  // namespace kinofleet
