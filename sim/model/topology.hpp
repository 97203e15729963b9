#pragma once

#include <limits>
#include <vector>

#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {

/// Whether a robot with this load may drive one cell that way.
inline bool can_step(const Grid& grid, Cell from, Heading way, const Load& load) {
  const Cell next = grid.next(from, way);
  return grid.free_ahead(from, way) > 0 &&
         (next == load.shelf_cell || grid.is_passable(next, load.has_shelf));
}

/// A cell that a flood has come to.
struct Reached {
  Cell cell = 0;
  int from = -1;  ///< The place in the flood's list of the cell before; -1 for a start.
  int steps = 0;
};

/// Lists cells by their steps from `starts`, over the ways for which `can_go(reached, way)` holds. The list
/// ends with the first cell for which `is_last(reached)` does.
template <typename CanGo, typename IsLast = bool (*)(const Reached&)>
std::vector<Reached> flood(
    const Grid& grid, std::span<const Cell> starts, CanGo can_go,
    IsLast is_last = [](const Reached&) { return false; }) {
  std::vector<Reached> list;
  std::vector<bool> is_listed(grid.size());
  const auto add = [&](Reached reached) {
    if (!is_listed[reached.cell]) list.push_back(reached);
    is_listed[reached.cell] = true;
  };
  for (const Cell cell : starts) add({cell});
  for (int index = 0; index < std::ssize(list); ++index) {
    const Reached reached = list[index];
    if (is_last(reached)) return {list.begin(), list.begin() + index + 1};
    for (const Heading way : kHeadings) {
      if (can_go(reached, way)) add({grid.next(reached.cell, way), index, reached.steps + 1});
    }
  }
  return list;
}

/// By cell: the fewest cells that a robot with this load must drive to `goal`, or kNoWayThere.
std::vector<int> distances_to(const Grid& grid, Cell goal, const Load& load);
inline constexpr int kNoWayThere = std::numeric_limits<int>::max();

/// Whether a step that way is on a shortest way, by the result of `distances_to`.
inline bool leads_nearer(const Grid& grid, const std::vector<int>& distances, Cell from, Heading way) {
  return grid.free_ahead(from, way) > 0 && distances[grid.next(from, way)] < distances[from];
}

/// A number for each cell, equal where each can be reached from the other; -1 where the robot cannot pass.
std::vector<int> label_regions(const Grid& grid, bool loaded);

/// The number of the region with the most cells.
int largest_region(const std::vector<int>& regions);

/// The cells outside this region that a robot can drive into from it, and so not come back from.
std::vector<Cell> ways_of_no_return(const Grid& grid, const std::vector<int>& regions, int region);

/// Dead ends are found by peeling off cells with one way out. By cell: in which round, counted from 1, so
/// that the number rises towards the exit; kNoDeadEnd for the cells that remain.
std::vector<int> peel_dead_ends(const Grid& grid, bool loaded);
inline constexpr int kNoDeadEnd = std::numeric_limits<int>::max();

/// The cells of the one-way lanes that lead to this station and nowhere else, from the station back.
std::vector<Cell> queue_lane(const Grid& grid, Cell station);

/// The cells where a robot that stays would wall others in: dead ends, and stations with the cells next to
/// them, but for those of their queues.
std::vector<bool> find_keep_clear_cells(const Grid& grid);

}  // namespace kinofleet
