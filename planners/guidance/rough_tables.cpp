#include "kinofleet/planners/guidance/rough_tables.hpp"

#include <cmath>
#include <utility>

#include "kinofleet/sim/model/table_memory.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {
namespace {

/// A robot gets its own table once its region has no more cells than this,
constexpr int kLargestRegion = 20'000;

/// or it is within this many cells of the district, which is about as far as a plan reaches.
constexpr int kNearDistrict = 64;

/// Cells round a robot and its goal that a new region has, and that one must still have round the robot.
constexpr int kRegionMargin = 8;
constexpr int kLeastMargin = 3;

constexpr int kMostDistricts = 64;
constexpr std::size_t kMostForExactTables = std::size_t{256} << 20;

}  // namespace

RoughTables::RoughTables(const World& world, int threads)
    : world_(world),
      district_side_(std::max(32, static_cast<int>(std::sqrt(world.grid().size() / kMostDistricts)))),
      sweeps_(world.grid(), world.fleet().models, &world.tolls(), threads) {
  const Grid& grid = world.grid();
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    for (const Heading way : kHeadings) {
      if (grid.free_ahead(cell, way) > 0)
        mean_toll_ += to_seconds(world.tolls().along(cell, {grid.next(cell, way), way}));
    }
  }
  // A cell has about three ways out.
  mean_toll_ /= 3 * grid.free_count() * to_seconds(world.kinematics(false).cruise_time());
}

Region RoughTables::district_of(Cell cell) const {
  const Grid& grid = world_.grid();
  const int left = grid.x(cell) / district_side_ * district_side_;
  const int top = grid.y(cell) / district_side_ * district_side_;
  return {left, top, std::min(grid.width(), left + district_side_),
          std::min(grid.height(), top + district_side_)};
}

bool RoughTables::is_far(const LegRequest& leg) const {
  const Grid& grid = world_.grid();
  const auto [left, top, right, bottom] = district_of(leg.to.cell);
  const Region near{left - kNearDistrict, top - kNearDistrict, right + kNearDistrict, bottom + kNearDistrict};
  return !near.holds(grid, leg.from, 0) &&
         Region::around(grid, leg.from, leg.to.cell, kRegionMargin).area() > kLargestRegion;
}

/// The region grows until its best route is not much dearer than one that left it would have to be.
void RoughTables::fill(Own& own, Cell from, TravelSweep& sweep) const {
  const Grid& grid = world_.grid();
  const Kinematics& kinematics = world_.kinematics(own.to.loaded, own.to.model);
  const Time turns = 4 * (kinematics.stop_loss() + kinematics.turn_time(kNorth, kEast));
  for (int margin = kRegionMargin;; margin *= 4) {
    own.region = Region::around(grid, from, own.to.cell, margin);
    sweep.fill_roughly(*own.table, own.to.cell, own.region);
    const Time outside = turns + kinematics.move_time(grid.cells_apart(from, own.to.cell) + 2 * margin);
    if (own.region.area() == grid.size() ||
        to_seconds(own.table->from_cell(from)) <= (1.1 + mean_toll_) * to_seconds(outside))
      return;
  }
}

std::vector<std::shared_ptr<const TravelTable>> RoughTables::tables_for(std::span<const LegRequest> legs) {
  const Grid& grid = world_.grid();
  std::vector<std::shared_ptr<const TravelTable>> tables;
  std::vector<const LegRequest*> missing;
  for (const LegRequest& leg : legs) {
    const auto had = std::ranges::find(earlier_[leg.robot], leg.to, &Own::to);
    // A robot never goes back to its district's table, which may lead to the wrong side of a wall.
    if (had == earlier_[leg.robot].end() && is_far(leg)) {
      const Region district = district_of(leg.to.cell);
      auto& shared =
          to_districts_[{grid.cell(district.left, district.top), leg.to.loaded, std::nullopt, leg.to.model}];
      if (!shared) {
        const Stopwatch stopwatch;
        sweeps_.get(0, leg.to).fill_towards(*(shared = std::make_shared<TravelTable>()), district);
        world_.travel_times().add_to_totals(1, stopwatch.seconds());
      }
      tables.push_back(shared);
      if (shared->from_cell(leg.from) < kForever) continue;
      tables.pop_back();
    }
    const bool serves = had != earlier_[leg.robot].end() && had->region.holds(grid, leg.from, kLeastMargin) &&
                        had->table->from_cell(leg.from) < kForever;
    tables.push_back(present_[leg.robot].emplace_back(serves ? *had : Own{leg.to}).table);
    if (!serves) missing.push_back(&leg);
  }
  const Stopwatch stopwatch;
  parallel_for(static_cast<int>(missing.size()), sweeps_.workers(), [&](int item, int worker) {
    const LegRequest& leg = *missing[item];
    fill(present_[leg.robot].back(), leg.from, sweeps_.get(worker, leg.to));
  });
  world_.travel_times().add_to_totals(static_cast<int>(missing.size()), stopwatch.seconds());
  return tables;
}

bool RoughTables::are_exact(const Episode& episode) const {
  const Grid& grid = world_.grid();
  const std::size_t goals =
      std::min<std::size_t>(episode.robots.size(), grid.free_count() * world_.fleet().models.size());
  return grid.size() <= kLargestRegion && goals * table_bytes(grid) <= kMostForExactTables;
}

std::vector<Itinerary> RoughTables::make_itineraries(const Episode& episode) {
  if (are_exact(episode)) return kinofleet::make_itineraries(episode);
  earlier_ = std::exchange(present_, std::vector<std::vector<Own>>(episode.robots.size()));
  earlier_.resize(present_.size());
  return kinofleet::make_itineraries(episode,
                                     [&](std::span<const LegRequest> legs) { return tables_for(legs); });
}

}  // namespace kinofleet
