#include "kinofleet/sim/floor/access.hpp"

#include <algorithm>
#include <set>

#include "kinofleet/sim/floor/reach.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

bool leads_to(const Grid& grid, Cell cell, const std::vector<bool>& targets) {
  return std::ranges::any_of(kHeadings, [&](Heading way) {
    return can_step(grid, cell, way, {true}) && targets[grid.next(cell, way)];
  });
}

std::vector<bool> roads_in(const Grid& grid, std::vector<bool> part) {
  for (Cell cell = 0; cell < grid.size(); ++cell) part[cell] = part[cell] && grid.is_passable(cell, true);
  return part;
}

}  // namespace

Access::Part::Part(const Grid& grid, bool needs_stations, std::span<const Cell> robots)
    : unloaded(main_part(grid, needs_stations, robots)), loaded(grid.size()) {
  std::vector<int> regions = label_regions(grid, true);
  std::set<int> with_station;
  for (const Cell cell : grid.cells_of(Terrain::station)) {
    if (unloaded[cell]) with_station.insert(regions[cell]);
  }
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (!unloaded[cell] || (!with_station.empty() && !with_station.contains(regions[cell])))
      regions[cell] = -1;
  }
  const int main = largest_region(regions);
  for (Cell cell = 0; cell < grid.size(); ++cell) loaded[cell] = main >= 0 && regions[cell] == main;
  const std::vector<bool> roads = loaded;
  for (const Cell cell : grid.cells_of(Terrain::storage)) {
    loaded[cell] = leads_to(grid, cell, roads) && std::ranges::any_of(kHeadings, [&](Heading side) {
                     return grid.is_entered_from(cell, side) && roads[grid.next(cell, side)];
                   });
  }
}

void Access::restrict(const Grid& floor, Part open, Part lasting, std::vector<bool> in_area) {
  open_ = std::move(open);
  lasting_ = std::move(lasting);
  in_area_ = std::move(in_area);
  regions_ = label_regions(floor, false);
  for (const bool loaded : {false, true}) {
    const std::vector<int> distances =
        distances_to_part(floor, loaded ? roads_in(floor, open_.loaded) : open_.unloaded, loaded);
    std::vector<bool>& joins = joins_[loaded ? 1 : 0];
    joins.resize(floor.size());
    for (Cell cell = 0; cell < floor.size(); ++cell) joins[cell] = distances[cell] != kNoWayThere;
  }
  for (const Cell cell : floor.cells_of(Terrain::storage)) joins_[1][cell] = leads_to(floor, cell, joins_[1]);
}

bool Access::may_begin(std::span<const Goal> task) const {
  return !is_restricted() || std::ranges::all_of(task, [&](const Goal& goal) {
    return is_open(goal.cell, goal.kind != ActionKind::visit) &&
           !(goal.kind == ActionKind::serve && is_shut(goal.cell));
  });
}

bool Access::can_reach(Cell from, bool loaded, Cell goal) const {
  if (!has_closed_area()) return true;
  if (in_area_[goal]) return false;
  if ((loaded ? open_.loaded : open_.unloaded)[goal]) return joins_[loaded ? 1 : 0][from];
  return from == goal || (!loaded && is_stranded(from) && regions_[from] == regions_[goal]);
}

}  // namespace kinofleet
