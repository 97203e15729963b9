#include "kinofleet/sim/errands/charger_access.hpp"

#include <set>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// Those with a way from the cell or to it.
std::vector<Cell> neighbours_of(const Grid& grid, Cell cell) {
  std::vector<Cell> cells;
  for (const Heading way : kHeadings) {
    if (grid.free_ahead(cell, way) > 0 || grid.is_entered_from(cell, way))
      cells.push_back(grid.next(cell, way));
  }
  return cells;
}

}  // namespace

ChargersInTheWay find_chargers_in_the_way(const Grid& grid, const std::vector<Cell>& chargers,
                                          bool with_shelves) {
  const Grid full = grid.with_all_blocked(chargers);
  std::set<Cell> each_other;
  std::set<Cell> ways;
  for (const bool loaded : {false, true}) {
    if (chargers.empty() || (loaded && !with_shelves)) break;
    const std::vector<int> regions = label_regions(full, loaded);
    const int main = largest_region(regions);
    for (const Cell charger : chargers) {
      const auto leads_in = [&](Heading way) {
        return grid.is_entered_from(charger, way) && regions[grid.next(charger, way)] == main;
      };
      const auto leads_out = [&](Heading way) {
        return grid.free_ahead(charger, way) > 0 && regions[grid.next(charger, way)] == main;
      };
      const bool is_behind = !loaded && (std::ranges::none_of(kHeadings, leads_in) ||
                                         std::ranges::none_of(kHeadings, leads_out));
      for (const Cell next : neighbours_of(grid, charger)) {
        if (is_behind && full.terrain(next) == Terrain::blocked && grid.terrain(next) == Terrain::charger)
          each_other.insert({charger, next});
        if (regions[next] >= 0 && regions[next] != main) ways.insert(charger);
      }
    }
  }
  return {{each_other.begin(), each_other.end()}, {ways.begin(), ways.end()}};
}

std::vector<bool> cells_in_reach(const Grid& grid, Cell from, std::span<const Cell> taken) {
  std::vector<bool> is_reached(grid.size());
  const auto can_go = [&](const Reached& at, Heading way) {
    return grid.free_ahead(at.cell, way) > 0 && std::ranges::count(taken, grid.next(at.cell, way)) == 0;
  };
  for (const Reached& reached : flood(grid, std::array{from}, can_go)) is_reached[reached.cell] = true;
  return is_reached;
}

std::vector<Cell> dead_end_at(const Grid& grid, Cell end) {
  std::vector<Cell> lane = {end};
  for (Cell before = kNoCell; grid.is_free(end);) {
    std::vector<Cell> onwards = neighbours_of(grid, lane.back());
    std::erase(onwards, before);
    // A niche beside the lane is no way on.
    if (onwards.size() > 1)
      std::erase_if(onwards, [&](Cell cell) { return neighbours_of(grid, cell).size() == 1; });
    if (onwards.size() != 1 || std::ranges::count(lane, onwards[0]) > 0) break;
    before = lane.back();
    lane.push_back(onwards[0]);
  }
  return lane;
}

}  // namespace kinofleet
