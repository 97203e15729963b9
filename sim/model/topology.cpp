#include "kinofleet/sim/model/topology.hpp"

#include <algorithm>
#include <utility>

#include <boost/pending/disjoint_sets.hpp>

namespace kinofleet {
namespace {

/// Longer dead ends are the map's ordinary roads, as in a maze, and robots must be free to stop in them.
constexpr int kDeepestDeadEnd = 24;

template <typename Visit>
void for_each_neighbour(const Grid& grid, Cell cell, bool loaded, Visit visit) {
  for (const Heading heading : kHeadings) {
    const Cell next = cell + grid.step(heading);
    if (grid.free_ahead(cell, heading) > 0 && grid.is_passable(next, loaded)) visit(next);
  }
}

}  // namespace

std::vector<int> distances_to(const Grid& grid, Cell goal, const Load& load) {
  std::vector<int> distances(grid.size(), kNoWayThere);
  distances[goal] = 0;
  std::vector<Cell> queue = {goal};
  for (std::size_t index = 0; index < queue.size(); ++index) {
    const Cell cell = queue[index];
    for (const Heading way : kHeadings) {
      const Cell next = cell + grid.step(way);
      if (!can_step(grid, cell, way, load) || distances[next] != kNoWayThere) continue;
      distances[next] = distances[cell] + 1;
      queue.push_back(next);
    }
  }
  return distances;
}

std::vector<int> peel_dead_ends(const Grid& grid, bool loaded) {
  std::vector<int> rounds(grid.size(), kNoDeadEnd);
  std::vector<int> exits(grid.size());
  std::vector<Cell> layer;
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (!grid.is_passable(cell, loaded)) continue;
    for_each_neighbour(grid, cell, loaded, [&](Cell) { ++exits[cell]; });
    if (exits[cell] <= 1) layer.push_back(cell);
  }
  for (int round = 1; !layer.empty(); ++round) {
    for (const Cell cell : std::exchange(layer, {})) {
      rounds[cell] = round;
      for_each_neighbour(grid, cell, loaded, [&](Cell next) {
        if (--exits[next] == 1) layer.push_back(next);
      });
    }
  }
  return rounds;
}

std::vector<int> label_regions(const Grid& grid, bool loaded) {
  boost::disjoint_sets_with_storage<> regions(grid.size());
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (!grid.is_passable(cell, loaded)) continue;
    for_each_neighbour(grid, cell, loaded, [&](Cell next) { regions.union_set(cell, next); });
  }
  std::vector<int> labels(grid.size(), -1);
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (grid.is_passable(cell, loaded)) labels[cell] = static_cast<int>(regions.find_set(cell));
  }
  return labels;
}

int largest_region(const std::vector<int>& regions) {
  std::vector<int> sizes(regions.size());
  for (const int region : regions) {
    if (region >= 0) ++sizes[region];
  }
  return static_cast<int>(std::ranges::max_element(sizes) - sizes.begin());
}

std::vector<bool> find_keep_clear_cells(const Grid& grid) {
  const std::vector<int> rounds = peel_dead_ends(grid, true);
  bool has_loop = false;
  for (Cell cell = 0; cell < grid.size(); ++cell)
    has_loop = has_loop || (grid.is_passable(cell, true) && rounds[cell] == kNoDeadEnd);
  std::vector<bool> keep_clear(grid.size());
  const auto mark_with_neighbours = [&](Cell cell) {
    keep_clear[cell] = true;
    for_each_neighbour(grid, cell, true, [&](Cell next) { keep_clear[next] = true; });
  };
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    const bool is_dead_end =
        has_loop && rounds[cell] <= kDeepestDeadEnd && grid.terrain(cell) != Terrain::parking;
    if (grid.terrain(cell) == Terrain::station || is_dead_end) mark_with_neighbours(cell);
  }
  return keep_clear;
}

}  // namespace kinofleet
