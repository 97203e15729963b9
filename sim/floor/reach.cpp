#include "kinofleet/sim/floor/reach.hpp"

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

std::vector<bool> main_part(const Grid& grid, bool needs_stations, std::span<const Cell> robots) {
  const std::vector<int> regions = label_regions(grid, false);
  std::vector<int> eligible = needs_stations ? with_shelf_work(grid, regions) : regions;
  std::set<int> with_robot;
  for (const Cell cell : robots) with_robot.insert(eligible[cell]);
  with_robot.erase(-1);
  for (int& region : eligible) region = with_robot.empty() || with_robot.contains(region) ? region : -1;
  const int main = largest_region(eligible);
  std::vector<bool> is_in_it(regions.size());
  for (std::size_t cell = 0; cell < regions.size(); ++cell)
    is_in_it[cell] = main >= 0 && regions[cell] == main;
  return is_in_it;
}

std::vector<int> distances_to_part(const Grid& grid, const std::vector<bool>& part, bool loaded) {
  const auto member = static_cast<Cell>(std::find(part.begin(), part.end(), true) - part.begin());
  return member == grid.size() ? std::vector(part.size(), kNoWayThere) : distances_to(grid, member, {loaded});
}

void Reach::update(const World& world, bool needs_stations) {
  world_ = &world;
  halts_.clear();
  main_part_ = main_part(world.grid(), needs_stations);
  distances_ = distances_to_part(world.grid(), main_part_, false);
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
