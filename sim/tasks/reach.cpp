#include "kinofleet/sim/tasks/reach.hpp"

#include <set>

namespace kinofleet {
namespace {

/// The labels of only those regions that have both a station and storage, if any has.
std::vector<int> with_shelf_work(const Grid& grid, std::vector<int> regions) {
  std::set<int> with_station;
  std::set<int> with_both;
  for (const Cell cell : grid.cells_of(Terrain::station)) with_station.insert(regions[cell]);
  for (const Cell cell : grid.cells_of(Terrain::storage)) {
    if (with_station.contains(regions[cell])) with_both.insert(regions[cell]);
  }
  for (int& region : regions) region = with_both.empty() || with_both.contains(region) ? region : -1;
  return regions;
}

}  // namespace

void Reach::update(const World& world, bool needs_stations) {
  world_ = &world;
  halts_.clear();
  regions_ = label_regions(world.grid(), false);
  main_region_ = largest_region(needs_stations ? with_shelf_work(world.grid(), regions_) : regions_);
  const auto member = std::ranges::find(regions_, main_region_);
  distances_ = member == regions_.end()
                   ? std::vector(regions_.size(), kNoWayThere)
                   : distances_to(world.grid(), static_cast<Cell>(member - regions_.begin()), {});
}

void Reach::note_halts(const Grid& grid, std::vector<Cell> cells) {
  if (cells != halts_ && !cells.empty())
    regions_between_halts_ = label_regions(grid.with_all_blocked(cells), false);
  halts_ = std::move(cells);
}

bool Reach::is_clear_of_halts(Cell from, std::span<const Goal> goals) const {
  return std::ranges::all_of(goals, [&](const Goal& goal) { return is_clear_of_halts(from, goal.cell); });
}

bool Reach::allows(Cell from, bool loaded, Cell goal) const {
  if (world_ == nullptr) return true;
  return includes(goal) && (!loaded || world_->travel_times().to({goal, true})->from_cell(from) < kForever);
}

bool Reach::allows(std::span<const Goal> task) const {
  Standing robot;
  for (const Goal& goal : task) {
    if (!allows(robot.pose.cell, robot.loaded, goal.cell)) return false;
    robot = robot.after({goal.kind, 0, 0, {goal.cell}});
  }
  return true;
}

}  // namespace kinofleet
