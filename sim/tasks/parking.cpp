#include "kinofleet/sim/tasks/parking.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {

Parking::Parking(const World& world, std::size_t robots) : places_(robots) { change_floor(world); }

void Parking::change_floor(const World& world) {
  world_ = &world;
  has_storage_ = !world.grid().cells_of(Terrain::storage).empty();
  parking_cells_ = world.grid().cells_of(Terrain::parking);
  std::ranges::fill(places_, std::nullopt);
  taken_.assign(world.grid().size(), false);
  known_cuts_.clear();
}

void Parking::take(int robot, Cell cell) {
  places_[robot] = cell;
  taken_[cell] = true;
  known_cuts_.clear();
}

void Parking::release(int robot) {
  taken_[*std::exchange(places_[robot], std::nullopt)] = false;
  known_cuts_.clear();
}

/// Whether, with a robot here and in all taken places, some neighbour of the cell is cut off from another.
bool Parking::cuts_floor(Cell cell, bool loaded) const {
  const Grid& grid = world_->grid();
  const auto ways_on = [&](Cell from) {
    std::vector<Cell> cells;
    for (const Heading way : kHeadings) {
      const Cell next = from + grid.step(way);
      if (can_step(grid, from, way, {loaded}) && next != cell && !taken_[next]) cells.push_back(next);
    }
    return cells;
  };
  if (!grid.is_passable(cell, loaded)) return false;
  for (const Heading way : kHeadings) {
    const Cell next = cell + grid.step(way);
    const bool is_shelf = grid.free_ahead(cell, way) > 0 && !grid.is_passable(next, loaded);
    if (is_shelf && ways_on(next).empty()) return true;
  }
  std::vector<Cell> missing = ways_on(cell);
  if (missing.size() < 2) return false;
  std::vector<Cell> queue = {missing[0]};
  std::vector<bool> seen(grid.size());
  seen[missing[0]] = true;
  for (std::size_t index = 0; index < queue.size() && !missing.empty(); ++index) {
    std::erase(missing, queue[index]);
    for (const Cell next : ways_on(queue[index])) {
      if (!seen[next]) queue.push_back(next);
      seen[next] = true;
    }
  }
  return !missing.empty();
}

bool Parking::will_do(Cell cell, const std::set<Cell>& goals) {
  if (taken_[cell] || goals.contains(cell) || world_->grid().terrain(cell) == Terrain::station) return false;
  const auto [verdict, is_new] = known_cuts_.try_emplace(cell);
  if (is_new) verdict->second = cuts_floor(cell, false) || (has_storage_ && cuts_floor(cell, true));
  return !verdict->second;
}

std::optional<Cell> Parking::nearest(Cell from, std::span<const Cell> cells, const std::set<Cell>& goals) {
  std::vector<std::pair<Time, Cell>> by_time;
  for (const Cell cell : cells) {
    const auto known = known_cuts_.find(cell);
    if (!taken_[cell] && (known == known_cuts_.end() || !known->second)) by_time.emplace_back(0, cell);
  }
  if (by_time.empty()) return std::nullopt;
  const auto table = world_->travel_times().to({from});  // Travel takes as long either way.
  for (auto& [time, cell] : by_time) time = table->from_cell(cell);
  std::ranges::sort(by_time);
  for (const auto& [time, cell] : by_time) {
    if (time < kForever && will_do(cell, goals)) return cell;
  }
  return std::nullopt;
}

void Parking::update(std::span<const IdleRobot> idle, const std::set<Cell>& goals) {
  const Grid& grid = world_->grid();
  std::vector<bool> is_idle(places_.size());
  for (const auto [robot, cell] : idle) is_idle[robot] = true;
  for (int robot = 0; robot < std::ssize(places_); ++robot) {
    if (places_[robot] && (!is_idle[robot] || goals.contains(*places_[robot]))) release(robot);
  }
  // Robots that stand on parking cells keep them. In a lane of those, the innermost must come first.
  for (bool is_changed = true; std::exchange(is_changed, false);) {
    for (const auto [robot, cell] : idle) {
      if (places_[robot] || grid.terrain(cell) != Terrain::parking || !will_do(cell, goals)) continue;
      take(robot, cell);
      is_changed = true;
    }
  }
  for (const auto [robot, cell] : idle) {
    // A place that is no parking cell is only for getting out of the way.
    if (places_[robot] == cell && grid.terrain(cell) != Terrain::parking) release(robot);
    if (places_[robot]) continue;
    std::optional<Cell> place = nearest(cell, parking_cells_, goals);
    if (!place && !will_do(cell, goals)) place = nearest(cell, grid.cells_of(Terrain::floor), goals);
    if (place) take(robot, *place);
  }
}

}  // namespace kinofleet
