#include "kinofleet/planners/guidance/waiting_places.hpp"

#include <array>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, on LSMART's and the League's small warehouses.

constexpr int kMostStepsToAPlace = 8;

// In multiples of the mean traffic of a cell.
constexpr double kTrafficOfAStep = 0.1;
constexpr double kMostTraffic = 0.6;

constexpr float kPassesForAGoal = 3;

/// Counts are halved once there are this many for each cell.
constexpr float kPassesRemembered = 200;

}  // namespace

void WaitingPlaces::begin(const Episode& episode) {
  const Grid& grid = episode.world.grid();
  is_taken_.assign(grid.size(), false);
  is_goal_ = is_taken_;
  passes_.resize(grid.size());
  for (const RobotState& robot : episode.robots) {
    Cell cell = robot.before.pose.cell;
    for (const Action& action : robot.committed) {
      if (is_goal_action(action.kind)) passes_[cell] += kPassesForAGoal;
      for (; cell != action.to.cell; cell += grid.step(action.to.heading)) {
        ++passes_[cell];
        ++all_passes_;
      }
    }
  }
  if (all_passes_ < kPassesRemembered * static_cast<float>(grid.free_count())) return;
  for (float& passes : passes_) passes /= 2;
  all_passes_ /= 2;
}

/// Whether a robot here would part its open neighbours, so that they are not joined through the eight cells
/// round it.
bool WaitingPlaces::would_block(const Grid& grid, Cell cell) const {
  constexpr std::array kAcross = {0, 1, 1, 1, 0, -1, -1, -1};  // Clockwise from the north.
  const auto is_open = [&](std::size_t place) {
    const int x = grid.x(cell) + kAcross[place % 8];
    const int y = grid.y(cell) + kAcross[(place + 6) % 8];
    return grid.contains(x, y) && grid.is_passable(grid.cell(x, y), false) && !is_taken_[grid.cell(x, y)];
  };
  int groups = 0;
  for (std::size_t side = 0; side < 8; side += 2)
    groups += is_open(side) && !(is_open(side + 1) && is_open(side + 2)) ? 1 : 0;
  return groups > 1;
}

Cell WaitingPlaces::take_near(const World& world, Cell origin) {
  const Grid& grid = world.grid();
  if (all_passes_ == 0) return kNoCell;
  const double mean = static_cast<double>(all_passes_) / grid.free_count();
  const auto can_go = [&](const Reached& at, Heading way) {
    // It must be able to come back.
    return at.steps < kMostStepsToAPlace && can_step(grid, at.cell, way, {}) &&
           !grid.is_one_way(at.cell, way);
  };
  double least = kMostTraffic;
  Cell place = kNoCell;
  for (const Reached& at : flood(grid, std::array{origin}, can_go)) {
    const double traffic = passes_[at.cell] / mean + kTrafficOfAStep * at.steps;
    if (traffic >= least || is_taken_[at.cell] || must_be_left(grid, at.cell) ||
        world.must_keep_clear(at.cell) || grid.terrain(at.cell) == Terrain::charger ||
        would_block(grid, at.cell))
      continue;
    least = traffic;
    place = at.cell;
  }
  if (place != kNoCell) take(place);
  return place;
}

}  // namespace kinofleet
