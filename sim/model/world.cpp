#include "kinofleet/sim/model/world.hpp"

#include <algorithm>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// Where a cell takes longer than this, in seconds, a short passage outlasts a usual window.
constexpr double kCrawlPerCell = 3;

/// A plan cannot help ending in or next to a zone that is crossed at a crawl. If that cost extra, robots
/// would wait before the zone for ever.
std::vector<bool> cells_to_keep_clear(const Grid& grid, const Fleet& fleet) {
  std::vector<bool> keep_clear = find_keep_clear_cells(grid);
  if (!fleet.is_slowed()) return keep_clear;
  for (const Zone& zone : fleet.zones) {
    if (fleet.models[0][0].cell_sizes().longer() / zone.max_speed <= kCrawlPerCell) continue;
    for (int y = std::max(zone.top - 1, 0); y <= std::min(zone.bottom + 1, grid.height() - 1); ++y) {
      for (int x = std::max(zone.left - 1, 0); x <= std::min(zone.right + 1, grid.width() - 1); ++x)
        keep_clear[grid.cell(x, y)] = false;
    }
  }
  return keep_clear;
}

}  // namespace

int longest_move(const Grid& grid) { return std::max(grid.width(), grid.height()); }

World::World(Grid grid, Fleet fleet, const TravelTimes* account, Tolls tolls)
    : grid_(std::move(grid)),
      fleet_(std::move(fleet)),
      tolls_(std::move(tolls)),
      keep_clear_(cells_to_keep_clear(grid_, fleet_)),
      travel_times_(grid_, fleet_.models, TravelTimes::kDefaultBudget, account, &tolls_) {}

World::World(const World& real, Grid grid, Tolls tolls)
    : World(std::move(grid), real.fleet_, &real.travel_times_, std::move(tolls)) {}

Time World::least_travel_time(Cell from, Cell to, bool loaded, Model model) const {
  return kinematics(loaded, model).along(kEast).move_time(std::abs(grid_.x(to) - grid_.x(from))) +
         kinematics(loaded, model).along(kNorth).move_time(std::abs(grid_.y(to) - grid_.y(from)));
}

Time World::time_at_a_crawl(Cell from, Cell to) const {
  return fleet_.highest(true, [&](const Kinematics& robot) {
    return robot.along(kEast).longest_move_time(std::abs(grid_.x(to) - grid_.x(from))) +
           robot.along(kNorth).longest_move_time(std::abs(grid_.y(to) - grid_.y(from)));
  });
}

}  // namespace kinofleet
