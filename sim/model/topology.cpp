#include "kinofleet/sim/model/topology.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <boost/pending/disjoint_sets.hpp>
// The disjoint sets do not compile if these come first.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace kinofleet {
namespace {

/// Longer dead ends are the map's ordinary roads, as in a maze, and robots must be free to stop in them.
constexpr int kDeepestDeadEnd = 24;

/// Those with a way between, in either direction.
template <typename Visit>
void for_each_neighbour(const Grid& grid, Cell cell, bool loaded, Visit visit) {
  for (const Heading heading : kHeadings) {
    const Cell next = grid.next(cell, heading);
    if ((grid.free_ahead(cell, heading) > 0 || grid.is_entered_from(cell, heading)) &&
        grid.is_passable(next, loaded))
      visit(next);
  }
}

/// Each is labelled with its first cell.
std::vector<int> label_one_way_regions(const Grid& grid, bool loaded) {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS> graph(grid.size());
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    for (const Heading way : kHeadings) {
      if (grid.is_passable(cell, loaded) && can_step(grid, cell, way, {loaded}))
        boost::add_edge(cell, grid.next(cell, way), graph);
    }
  }
  std::vector<int> labels(grid.size());
  std::vector<Cell> first_cells(boost::strong_components(graph, labels.data()), -1);
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    Cell& first = first_cells[labels[cell]];
    if (first < 0) first = cell;
    labels[cell] = grid.is_passable(cell, loaded) ? first : -1;
  }
  return labels;
}

/// Whether robots come into the cell by a one-way lane, and its one-way exits all lead into `queue`. Next to
/// a shelf it is an aisle, where they must not line up.
bool feeds_only(const Grid& grid, Cell cell, const std::set<Cell>& queue) {
  if (grid.terrain(cell) != Terrain::floor && grid.terrain(cell) != Terrain::parking) return false;
  bool is_in_lane = false;
  for (const Heading way : kHeadings) {
    const Cell next = grid.next(cell, way);
    if (grid.is_one_way(cell, way) && !queue.contains(next)) return false;
    if (grid.free_ahead(cell, way) > 0 && grid.terrain(next) == Terrain::storage) return false;
    is_in_lane = is_in_lane || (grid.is_entered_from(cell, way) && grid.free_ahead(cell, way) == 0);
  }
  return is_in_lane;
}

}  // namespace

std::vector<int> distances_to(const Grid& grid, Cell goal, const Load& load) {
  std::vector<int> distances(grid.size(), kNoWayThere);
  distances[goal] = 0;
  std::vector<Cell> queue = {goal};
  for (std::size_t index = 0; index < queue.size(); ++index) {
    const Cell cell = queue[index];
    for (const Heading way : kHeadings) {
      const Cell next = grid.next(cell, way);
      if (!grid.is_entered_from(cell, way) || distances[next] != kNoWayThere) continue;
      if (next != load.shelf_cell && !grid.is_passable(next, load.has_shelf)) continue;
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
  if (grid.has_closed_ways()) return label_one_way_regions(grid, loaded);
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

std::vector<Cell> ways_of_no_return(const Grid& grid, const std::vector<int>& regions, int region) {
  std::set<Cell> cells;
  for (Cell cell = 0; grid.has_closed_ways() && cell < grid.size(); ++cell) {
    for (const Heading way : kHeadings) {
      if (regions[cell] != region || grid.free_ahead(cell, way) == 0) continue;
      if (const Cell next = grid.next(cell, way); regions[next] >= 0 && regions[next] != region)
        cells.insert(next);
    }
  }
  return {cells.begin(), cells.end()};
}

std::vector<Cell> queue_lane(const Grid& grid, Cell station) {
  std::vector<Cell> lane = {station};
  std::set<Cell> members = {station};
  for (std::size_t index = 0; index < lane.size(); ++index) {
    const Cell ahead = lane[index];
    for (const Heading side : kHeadings) {
      const Cell cell = grid.next(ahead, side);
      if (!grid.is_entered_from(ahead, side) || !grid.is_one_way(cell, opposite(side))) continue;
      if (feeds_only(grid, cell, members) && members.insert(cell).second) lane.push_back(cell);
    }
  }
  lane.erase(lane.begin());
  return lane;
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
    if (grid.terrain(cell) == Terrain::charger) keep_clear[cell] = true;
  }
  for (const Cell station : grid.cells_of(Terrain::station)) {
    for (const Cell cell : queue_lane(grid, station)) keep_clear[cell] = false;
  }
  return keep_clear;
}

}  // namespace kinofleet
