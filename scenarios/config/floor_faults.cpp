#include "kinofleet/scenarios/config/floor_faults.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

void append(Faults& faults, const Faults& more) { faults.insert(faults.end(), more.begin(), more.end()); }

/// Puts first a cell that lies in the largest region, so that the few which are cut off get the blame.
std::vector<Cell> best_placed_first(std::vector<Cell> cells, const std::vector<int>& regions) {
  std::ranges::stable_partition(
      cells, [&, largest = largest_region(regions)](Cell cell) { return regions[cell] == largest; });
  return cells;
}

}  // namespace

Faults start_faults(const FloorPlan& floor, const std::vector<int>& regions, std::span<const Cell> starts,
                    Cell first) {
  Faults faults;
  for (const Cell start : starts) {
    if (regions[start] != regions[first])
      faults.push_back(
          floor.fault_at(start, fmt::format("the start at {} cannot be reached from the one at {}",
                                            floor.grid.name(start), floor.grid.name(first))));
  }
  return faults;
}

Faults trap_faults(const FloorPlan& floor, const std::vector<int>& regions, Cell cell, const char* who) {
  constexpr std::size_t kMostNamed = 8;
  const std::vector<Cell> traps = ways_of_no_return(floor.grid, regions, regions[cell]);
  Faults faults;
  for (std::size_t first = 0; first < traps.size(); first += kMostNamed) {
    std::vector<std::string> names(std::min(traps.size() - first, kMostNamed));
    for (std::size_t index = 0; index < names.size(); ++index)
      names[index] = floor.grid.name(traps[first + index]);
    faults.push_back(
        floor.fault_at(traps[first], fmt::format("{} could get from {} to {}, but no way leads back", who,
                                                 floor.grid.name(cell), fmt::join(names, ", "))));
  }
  return faults;
}

Faults reach_faults(const FloorPlan& floor, const std::vector<bool>& reachable, std::span<const Cell> cells,
                    const char* what) {
  Faults faults;
  for (const Cell cell : cells) {
    if (!reachable[cell])
      faults.push_back(
          floor.fault_at(cell, fmt::format("robots cannot reach the {} {}", what, floor.grid.name(cell))));
  }
  return faults;
}

Faults shelf_faults(const FloorPlan& floor, const std::vector<bool>& reachable,
                    std::span<const Cell> stations) {
  const Grid& grid = floor.grid;
  const std::vector<int> regions = label_regions(grid, true);
  const Cell first = best_placed_first({stations.begin(), stations.end()}, regions)[0];
  Faults faults = trap_faults(floor, regions, first, "a loaded robot, which keeps out of storage cells,");
  append(faults, reach_faults(floor, reachable, stations, "station at"));
  for (const Cell station : stations) {
    if (reachable[station] && reachable[first] && regions[station] != regions[first])
      faults.push_back(floor.fault_at(
          station, fmt::format("a loaded robot cannot get from the station at {} to the one at {}",
                               grid.name(first), grid.name(station))));
  }
  append(faults, reach_faults(floor, reachable, floor.shelves, "shelf at"));
  for (const Cell shelf : floor.shelves) {
    const auto is_road = [&](Heading way) { return regions[grid.next(shelf, way)] == regions[first]; };
    const auto leads_out = [&](Heading way) { return grid.free_ahead(shelf, way) > 0 && is_road(way); };
    const auto leads_in = [&](Heading way) { return grid.is_entered_from(shelf, way) && is_road(way); };
    const bool has_way_out = std::ranges::any_of(kHeadings, leads_out);
    if (!reachable[shelf] || !reachable[first] || (has_way_out && std::ranges::any_of(kHeadings, leads_in)))
      continue;
    faults.push_back(floor.fault_at(
        shelf, fmt::format("the shelf at {} {}", grid.name(shelf),
                           has_way_out
                               ? "can be taken out, but no way leads back"
                               : "cannot reach a station: a loaded robot keeps out of other storage cells")));
  }
  return faults;
}

Faults all_faults(const FloorPlan& floor) {
  const Grid& grid = floor.grid;
  if (grid.free_count() == 0) return {floor.name + ": the floor has no free cell"};
  const std::vector<int> regions = label_regions(grid, false);
  const std::vector<Cell> starts = best_placed_first(grid.cells_of(Terrain::parking), regions);
  const Cell first =
      starts.empty()
          ? static_cast<Cell>(std::ranges::find(regions, largest_region(regions)) - regions.begin())
          : starts[0];
  std::vector<bool> reachable(regions.size());
  for (Cell cell = 0; cell < grid.size(); ++cell) reachable[cell] = regions[cell] == regions[first];
  Faults faults = trap_faults(floor, regions, first, "a robot");
  append(faults, start_faults(floor, regions, starts, first));
  if (const std::vector<Cell> stations = grid.cells_of(Terrain::station);
      !stations.empty() && !floor.shelves.empty())
    append(faults, shelf_faults(floor, reachable, stations));
  append(faults, reach_faults(floor, reachable, grid.cells_of(Terrain::charger), "charger at"));
  return faults;
}

void refuse_if_any(const FloorPlan& floor, Faults faults) {
  if (faults.empty()) return;
  Faults all = all_faults(floor);
  // Where the robots start in a closet, it is the start that is at fault, and not all that they cannot reach.
  const auto is_of_start = [](const std::string& fault) {
    return fault.find(": the start at [") != std::string::npos;
  };
  if (std::ranges::none_of(all, is_of_start)) {
    const std::set<std::string> known(all.begin(), all.end());
    std::erase_if(faults, [&](const std::string& fault) { return known.contains(fault); });
    append(all, faults);
  }
  throw FloorFaults(std::move(all));
}

}  // namespace kinofleet
