#include "kinofleet/sim/dispatch/forecourts.hpp"

#include <set>

#include "kinofleet/sim/dispatch/agenda.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

// The constants of this file were fitted on `congest` and on generated floors with stations two cells apart.

/// A forecourt reaches this many steps from its station.
constexpr int kReach = 8;

/// A waiting robot takes this many cells, with those in which others get past it.
constexpr double kCellsForAPlace = 7;

/// Loaded robots that stand on this share of the cells are a crowd, unless they are so few.
constexpr double kCrowdedShare = 0.15;
constexpr int kSmallestCrowd = 6;

/// Whether the cell lies in a square of four on which loaded robots can drive.
bool has_room_to_pass(const Grid& grid, Cell cell) {
  const auto is_road = [&](int x, int y) {
    return grid.contains(x, y) && grid.is_passable(grid.cell(x, y), true) &&
           grid.terrain(grid.cell(x, y)) != Terrain::station;
  };
  const int x = grid.x(cell);
  const int y = grid.y(cell);
  for (const int across : {x - 1, x + 1}) {
    for (const int down : {y - 1, y + 1}) {
      if (is_road(x, y) && is_road(across, y) && is_road(x, down) && is_road(across, down)) return true;
    }
  }
  return false;
}

/// The nearest cells first.
std::vector<Cell> forecourt_of(const Grid& grid, Cell station) {
  const auto can_go = [&](const Reached& at, Heading side) {
    return at.steps < kReach && grid.is_entered_from(at.cell, side) &&
           grid.is_passable(grid.next(at.cell, side), true);
  };
  std::vector<Cell> cells;
  for (const Reached& reached : flood(grid, std::array{station}, can_go)) {
    if (has_room_to_pass(grid, reached.cell)) cells.push_back(reached.cell);
  }
  return cells;
}

}  // namespace

Forecourts::Forecourts(const Grid& grid, std::span<const Station> stations) {
  std::vector<int> sharers(grid.size());
  for (const Station& station : stations) {
    cells_.push_back(station.queue.empty() ? forecourt_of(grid, station.cell) : std::vector<Cell>());
    for (const Cell cell : cells_.back()) ++sharers[cell];
  }
  for (const std::vector<Cell>& cells : cells_) {
    double& places = places_.emplace_back();
    for (const Cell cell : cells) places += 1 / (kCellsForAPlace * sharers[cell]);
  }
}

double Forecourts::places_alone(int station) const {
  return static_cast<double>(cells_[station].size()) / kCellsForAPlace;
}

std::vector<int> Forecourts::crowded(const Episode& episode) const {
  std::vector<bool> is_taken(episode.world.grid().size());
  for (int id = 0; const RobotState& robot : episode.robots) {
    const bool stands = robot.before.pose.cell == robot.start.pose.cell && count_goals(robot.committed) == 0;
    if (!is_halted_for_long(episode, id++) && stands && robot.start.loaded)
      is_taken[robot.start.pose.cell] = true;
  }
  std::vector<int> stations;
  for (int station = 0; station < std::ssize(cells_); ++station) {
    const auto robots = std::ranges::count_if(cells_[station], [&](Cell cell) { return is_taken[cell]; });
    if (robots >= kSmallestCrowd &&
        static_cast<double>(robots) >= kCrowdedShare * static_cast<double>(cells_[station].size()))
      stations.push_back(station);
  }
  return stations;
}

}  // namespace kinofleet
