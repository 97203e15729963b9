#include "kinofleet/planners/guidance/crowd_control.hpp"

#include <algorithm>
#include <numeric>

#include "kinofleet/sim/dispatch/wait_reason.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, on LSMART's and the League's small warehouses.

constexpr int kTileSide = 4;

/// A region is full once robots for this share of its cells are bound for it, unless they are so few.
constexpr double kFullShare = 0.22;
constexpr int kFewestInACrowd = 12;

/// Robots with goals of their own get past each other. It takes this many with the same goal to make a queue.
constexpr int kFewestRivals = 3;

// In rows plus columns. A robot further from its goal does not count yet, and a nearer one is in the region.
constexpr int kFarFromGoal = 40;
constexpr int kNearGoal = 6;

/// A robot asks for the goal after its next when it is so near to that.
constexpr int kCellsOfNotice = 8;

constexpr Time kLongestHold = 240 * kSecond;

/// A loaded robot has its station's admission, and one that must charge cannot wait. Nor is a goal taken back
/// that the robot's plan has in it.
bool may_be_held(const Grid& grid, const RobotState& robot, std::size_t index) {
  bool is_loaded = robot.start.loaded;
  for (const Goal& earlier : std::span(robot.goals).first(index))
    is_loaded = is_loaded_after(earlier.kind, is_loaded);
  return !is_loaded && grid.terrain(robot.goals[index].cell) != Terrain::charger && !robot.is_in_rescue &&
         !robot.is_out() && count_goals(robot.previous) <= static_cast<int>(index);
}

}  // namespace

CrowdControl::Tile& CrowdControl::tile_of(const Grid& grid, Cell cell) {
  return tiles_[(grid.y(cell) / kTileSide + 1) * tiles_across_ + grid.x(cell) / kTileSide + 1];
}

void CrowdControl::add_to_regions(const Grid& grid, Cell cell, int Tile::*count) {
  Tile* const middle = &tile_of(grid, cell);
  for (const int down : {-tiles_across_, 0, tiles_across_}) {
    for (const int across : {-1, 0, 1}) ++(middle[down + across].*count);
  }
}

/// With a margin of one tile, so that every tile of the floor has eight neighbours.
void CrowdControl::lay_tiles(const Grid& grid) {
  tiles_across_ = grid.width() / kTileSide + 3;
  tiles_.resize(static_cast<std::size_t>(tiles_across_) * (grid.height() / kTileSide + 3));
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (grid.is_free(cell)) add_to_regions(grid, cell, &Tile::room);
  }
}

void CrowdControl::expect(const Grid& grid, Cell goal) {
  add_to_regions(grid, goal, &Tile::bound);
  ++bound_[goal];
}

bool CrowdControl::is_full(const Grid& grid, Cell goal) {
  const Tile& tile = tile_of(grid, goal);
  return bound_[goal] >= kFewestRivals && tile.bound >= kFewestInACrowd &&
         tile.bound >= kFullShare * tile.room;
}

/// Forgets the goals that are done or taken away.
void CrowdControl::count_admitted(const Episode& episode) {
  const Grid& grid = episode.world.grid();
  for (Tile& tile : tiles_) tile.bound = 0;
  bound_.assign(grid.size(), 0);
  for (std::size_t id = 0; id < robots_.size(); ++id) {
    const std::span goals(episode.robots[id].goals);
    std::vector<Cell>& admitted = robots_[id].admitted;
    while (admitted.size() > goals.size() ||
           !std::ranges::equal(admitted, goals.first(admitted.size()), {}, {}, &Goal::cell))
      admitted.erase(admitted.begin());
    for (const Cell cell : admitted) expect(grid, cell);
    if (robots_[id].place != kNoCell) {
      places_.take(robots_[id].place);
    } else if (!goals.empty()) {
      places_.keep_free(goals[0].cell);
    }
  }
}

/// Admits the robot to as many of its next goals as have room. One with no place to wait is admitted too.
bool CrowdControl::holds_back(const Episode& episode, int id) {
  const Grid& grid = episode.world.grid();
  const RobotState& state = episode.robots[id];
  Robot& robot = robots_[id];
  Cell from = state.start.pose.cell;
  int cells = 0;
  for (std::size_t index = 0; index < state.goals.size() && cells <= kCellsOfNotice; ++index) {
    const Goal& goal = state.goals[index];
    const int leg = grid.cells_apart(from, goal.cell);
    if (goal.kind == ActionKind::park || leg > kFarFromGoal) break;
    if (index == robot.admitted.size()) {
      const bool must_wait = leg > kNearGoal && is_full(grid, goal.cell) && may_be_held(grid, state, index) &&
                             episode.now - robot.held_since < kLongestHold;
      if (must_wait && (robot.place == kNoCell || places_.must_be_left(grid, robot.place)))
        robot.place = places_.take_near(episode.world, from);
      if (must_wait && robot.place != kNoCell) {
        robot.held_since = std::min(robot.held_since, episode.now);
        return true;
      }
      robot.admitted.push_back(goal.cell);
      robot.release();
      expect(grid, goal.cell);
    }
    cells += leg;
    from = goal.cell;
  }
  robot.release();
  return false;
}

Outcome CrowdControl::plan(const Episode& real) {
  if (std::ssize(real.robots) <= kFewestInACrowd) return planner_->plan(real);
  if (tiles_.empty()) lay_tiles(real.world.grid());
  robots_.resize(real.robots.size());
  places_.begin(real);
  count_admitted(real);
  std::vector<int> queue(robots_.size());
  std::iota(queue.begin(), queue.end(), 0);
  std::ranges::stable_sort(queue, {}, [&](int id) { return robots_[id].held_since; });
  std::vector<int> held;
  for (const int id : queue) {
    if (holds_back(real, id)) held.push_back(id);
  }
  if (held.empty()) return planner_->plan(real);

  Episode episode = real;
  std::vector<std::string> why(robots_.size());
  for (const int id : held) {
    std::vector<Goal>& goals = episode.robots[id].goals;
    goals.resize(robots_[id].admitted.size());
    if (goals.empty()) why[id] = why::kAdmission;
    goals.push_back({ActionKind::park, robots_[id].place, 0, {}, ParkReason::awaits_station});
  }
  Outcome outcome = planner_->plan(episode);
  outcome.why = std::move(why);
  return outcome;
}

}  // namespace kinofleet
