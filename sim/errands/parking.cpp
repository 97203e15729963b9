#include "kinofleet/sim/errands/parking.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {

Parking::Parking(const World& world, std::size_t robots) : places_(robots) { survey(world, {}, {}); }

void Parking::survey(const World& world, const Reach& reach, const Access& access) {
  world_ = &world;
  has_storage_ = !world.grid().cells_of(Terrain::storage).empty();
  parking_cells_ = world.grid().cells_of(Terrain::parking);
  std::ranges::fill(places_, std::nullopt);
  taken_.assign(world.grid().size(), false);
  is_barred_ = taken_;
  for (Cell cell = 0; cell < world.grid().size(); ++cell)
    is_barred_[cell] =
        !reach.includes(cell) || !access.is_open(cell) || world.grid().terrain(cell) == Terrain::charger;
  for (const Cell station : world.grid().cells_of(Terrain::station)) {
    is_barred_[station] = true;
    for (const Cell cell : queue_lane(world.grid(), station)) is_barred_[cell] = true;
  }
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

/// The cells next to `cell` that robots can use with another in `blocked` and in all taken places: those that
/// they can go on to, or else those that they can come from.
std::vector<Cell> Parking::open_neighbours(Cell cell, bool onwards, Cell blocked, bool loaded) const {
  const Grid& grid = world_->grid();
  std::vector<Cell> cells;
  for (const Heading way : kHeadings) {
    const Cell next = grid.next(cell, way);
    const bool is_open = onwards ? grid.free_ahead(cell, way) > 0 : grid.is_entered_from(cell, way);
    if (is_open && grid.is_passable(next, loaded) && next != blocked && !taken_[next]) cells.push_back(next);
  }
  return cells;
}

/// Whether a robot here would leave a shelf with no way in or out, or a way through the cell with no way
/// round.
bool Parking::cuts_floor(Cell cell, bool loaded) const {
  const Grid& grid = world_->grid();
  if (!grid.is_passable(cell, loaded)) return false;
  for (const Heading way : kHeadings) {
    const Cell next = grid.next(cell, way);
    if ((grid.free_ahead(cell, way) == 0 && !grid.is_entered_from(cell, way)) ||
        grid.is_passable(next, loaded))
      continue;
    if (open_neighbours(next, true, cell, loaded).empty() ||
        open_neighbours(next, false, cell, loaded).empty())
      return true;
  }
  std::vector<Cell> entrances = open_neighbours(cell, false, cell, loaded);
  while (!grid.has_closed_ways() && entrances.size() > 1)
    entrances.pop_back();  // What reaches one then reaches all.
  return std::ranges::any_of(entrances, [&](Cell entrance) {
    std::vector<Cell> missing = open_neighbours(cell, true, cell, loaded);
    const auto can_go = [&](const Reached& at, Heading way) {
      const Cell next = grid.next(at.cell, way);
      return can_step(grid, at.cell, way, {loaded}) && next != cell && !taken_[next];
    };
    flood(grid, std::array{entrance}, can_go, [&](const Reached& at) {
      std::erase(missing, at.cell);
      return missing.empty();
    });
    return !missing.empty();
  });
}

bool Parking::will_do(Cell cell, const std::set<Cell>& goals) {
  if (taken_[cell] || is_barred_[cell] || goals.contains(cell)) return false;
  const auto [verdict, is_new] = known_cuts_.try_emplace(cell);
  if (is_new) verdict->second = cuts_floor(cell, false) || (has_storage_ && cuts_floor(cell, true));
  return !verdict->second;
}

std::optional<Cell> Parking::nearest(const IdleRobot& robot, std::span<const Cell> cells,
                                     const std::set<Cell>& goals) {
  std::vector<std::pair<Time, Cell>> by_time;
  for (const Cell cell : cells) {
    const auto known = known_cuts_.find(cell);
    if (!taken_[cell] && (known == known_cuts_.end() || !known->second)) by_time.emplace_back(0, cell);
  }
  if (by_time.empty()) return std::nullopt;
  const auto table =
      world_->travel_times().outwards_from(robot.cell, robot.loaded, world_->fleet().model_of(robot.robot));
  for (auto& [time, cell] : by_time) time = table->from_cell(cell);
  std::ranges::sort(by_time);
  for (const auto& [time, cell] : by_time) {
    if (time < kForever && will_do(cell, goals)) return cell;
  }
  return std::nullopt;
}

/// Takes places from robots that are no longer `idle`, and finds places for those that are. `goals` are the
/// cells that others have to get to.
void Parking::update(std::span<const IdleRobot> idle, const std::set<Cell>& goals) {
  const Grid& grid = world_->grid();
  std::vector<bool> is_idle(places_.size());
  for (const auto [robot, cell, loaded] : idle) is_idle[robot] = true;
  for (int robot = 0; robot < std::ssize(places_); ++robot) {
    if (places_[robot] && (!is_idle[robot] || goals.contains(*places_[robot]))) release(robot);
  }
  // Robots that stand on parking cells keep them. In a lane of those, the innermost must come first.
  for (bool is_changed = true; std::exchange(is_changed, false);) {
    for (const auto [robot, cell, loaded] : idle) {
      if (places_[robot] || grid.terrain(cell) != Terrain::parking || !will_do(cell, goals)) continue;
      take(robot, cell);
      is_changed = true;
    }
  }
  for (const auto [robot, cell, loaded] : idle) {
    // A place that is no parking cell is only for getting out of the way.
    if (places_[robot] == cell && grid.terrain(cell) != Terrain::parking) release(robot);
    if (places_[robot]) continue;
    std::optional<Cell> place = nearest({robot, cell, loaded}, parking_cells_, goals);
    if (!place && !will_do(cell, goals))
      place = nearest({robot, cell, loaded}, grid.cells_of(Terrain::floor), goals);
    if (place) take(robot, *place);
  }
}

void Parking::give_stays(const Round& round, std::span<const int> idle) {
  const std::vector<RobotState>& robots = round.episode.robots;
  std::vector<IdleRobot> seekers;
  for (const int id : idle) seekers.push_back({id, robots[id].start.pose.cell, robots[id].start.loaded});
  std::set<Cell> goals;
  for (std::size_t id = 0; !idle.empty() && id < robots.size(); ++id) {
    for (const Goal& goal : robots[id].goals) goals.insert(goal.cell);
  }
  update(seekers, goals);
  for (const int id : idle) {
    const auto allows = [&](const Owned<Errands>& kind) {
      return kind->allows_stay(round, id, *places_[id]);
    };
    if (places_[id] && std::ranges::all_of(round.errands, allows))
      round.send(id, {*places_[id], Purpose::park});
  }
}

}  // namespace kinofleet
