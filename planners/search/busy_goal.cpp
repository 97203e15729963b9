#include "kinofleet/planners/search/busy_goal.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

/// In cells from the goal. A longer queue gives a looser bound.
constexpr int kLongestQueue = 6;

/// No move is in its last cell for less time before it ends.
Time least_entering(const Grid& grid, const Kinematics& robot) {
  Time least = kForever;
  for (const Heading way : {kNorth, kEast}) {
    const Kinematics& moves = robot.along(way);
    const int longest = std::min(moves.speed_up_cells() + moves.braking_cells() + 1, longest_move(grid));
    for (int cells = 1; cells <= longest; ++cells) {
      const Interval last = moves.occupancy(cells, cells);
      least = std::min(least, last.end - last.begin);
    }
  }
  return least;
}

}  // namespace

std::optional<Time> least_cost_of_waiting(const World& world, const Itinerary& itinerary,
                                          SafeIntervals& safe) {
  const Cell start = itinerary.start.pose.cell;
  if (itinerary.legs.empty() || itinerary.legs[0].goal.cell == start) return std::nullopt;
  const Leg& leg = itinerary.legs[0];
  const Cell goal = leg.goal.cell;
  const bool parks = leg.goal.kind == ActionKind::park;
  if (!parks && leg.goal.duration == 0) return std::nullopt;  // Nobody holds such a goal for long.
  const Time arrival = itinerary.start.since + world.least_travel_time(itinerary.start, goal);
  if (arrival >= itinerary.horizon) return std::nullopt;

  // A route either does the goal,
  const Grid& grid = world.grid();
  const Kinematics& robot = itinerary.kinematics(world, 0);
  // A slow robot has a shorter margin, and so might enter later than `least_entering` allows for.
  if (robot.has_zones() && robot.has_braking_margin()) return std::nullopt;
  const Interval* turn = safe.lasting_until(goal, parks ? kForever : arrival + leg.goal.duration);
  while (turn->end - turn->begin < leg.goal.duration) ++turn;
  if (turn->begin <= arrival) return std::nullopt;
  const Time entering = least_entering(grid, robot);
  Time least = kForever;
  for (const Heading way : kHeadings) {
    if (!grid.is_entered_from(goal, opposite(way))) continue;
    const Time afterwards = parks ? 0 : leg.goal.duration + itinerary.time_to_go(1, {goal, way});
    least = std::min(least, turn->begin + entering + afterwards);
  }

  // or ends in a cell where the robot can stay.
  const auto end_in = [&](int x, int y) {
    if (!grid.contains(x, y) || !grid.is_free(grid.cell(x, y))) return;
    const Cell cell = grid.cell(x, y);
    if (cell != start && !itinerary.may_enter(grid, 0, cell)) return;
    const Time free_from = safe.lasting_until(cell, kForever)->begin;
    const Time there = free_from > itinerary.start.since ? free_from + entering : free_from;
    for (const Heading way : kHeadings)
      least = std::min(
          least, itinerary.cost_so_far(world, 0, {cell, way}, there) + itinerary.time_to_go(0, {cell, way}));
  };
  for (int apart = 0;; ++apart) {
    const Time further_off =
        itinerary.horizon + leg.afterwards +
        std::min(robot.along(kNorth).move_time(apart), robot.along(kEast).move_time(apart));
    if (further_off >= least || apart > kLongestQueue) return std::min(least, further_off);
    for (int across = -apart; across <= apart; ++across) {
      const int down = apart - std::abs(across);
      end_in(grid.x(goal) + across, grid.y(goal) + down);
      if (down > 0) end_in(grid.x(goal) + across, grid.y(goal) - down);
    }
  }
}

}  // namespace kinofleet
