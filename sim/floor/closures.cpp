#include "kinofleet/sim/floor/closures.hpp"

#include <map>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// A robot may go on to the goals that its plan has, but plans that reach further than this seldom hold.
constexpr Time kLongestPlan = 60 * kSecond;

/// Moves of one cell that are allowed for turning and giving way: in all, and for each robot that must leave.
constexpr int kMovesToSpare = 8;
constexpr int kMovesForARobot = 2;

/// For the slowest loaded robot: so many moves of one cell, and across the area and back. Only the zones in
/// the area or next to it add to that.
Time time_to_drive_out(const World& world, const Calendar::Area& area, int moves) {
  const Grid& grid = world.grid();
  const int left = grid.x(area.top_left);
  const int top = grid.y(area.top_left);
  const int right = grid.x(area.bottom_right);
  const int bottom = grid.y(area.bottom_right);
  const Fleet& fleet = world.fleet();
  Time time = moves * fleet.highest(true, [](const Kinematics& robot) {
    return std::max(robot.along(kNorth).move_time(1), robot.along(kEast).move_time(1));
  }) + 2 * fleet.highest(true, [&](const Kinematics& robot) {
    return robot.along(kEast).move_time(right - left) + robot.along(kNorth).move_time(bottom - top);
  });
  if (!fleet.is_slowed()) return time;
  // By column and by row: the lowest limit there. Zones may overlap, and a limit that no robot reaches costs
  // nothing.
  std::array<std::map<int, double>, 2> limits;
  const auto speed_of = [](const Kinematics& robot) { return robot.limits().max_speed; };
  const double top_speed = std::max(fleet.highest(false, speed_of), fleet.highest(true, speed_of));
  for (const Zone& zone : fleet.zones) {
    const std::array<std::pair<int, int>, 2> spans = {
        {{std::max(zone.left, left - 1), std::min(zone.right, right + 1)},
         {std::max(zone.top, top - 1), std::min(zone.bottom, bottom + 1)}}};
    if (spans[0].first > spans[0].second || spans[1].first > spans[1].second || zone.max_speed >= top_speed)
      continue;
    for (const int axis : {0, 1}) {
      for (int place = spans[axis].first; place <= spans[axis].second; ++place) {
        double& limit = limits[axis].try_emplace(place, zone.max_speed).first->second;
        limit = std::min(limit, zone.max_speed);
      }
    }
  }
  for (const std::map<int, double>& axis : limits) {
    for (const auto& [place, speed] : axis) time += round_up(2 * world.cell_sizes().longer() / speed);
  }
  return time;
}

}  // namespace

Closures::Closures(const Setup& setup, const World& world)
    : calendar_(setup.calendar),
      carries_shelves_(setup.carries_shelves),
      period_(setup.period),
      base_(&world),
      stages_(calendar_.areas.size(), Stage::open),
      world_(&world) {
  for (const Calendar::Area& area : calendar_.areas)
    areas_.push_back({.closure = {areas_.size(), area.closed.next(0)}});
  if (setup.are_serves_barred) barriers_.calendar = &calendar_;
}

bool Closures::contains(const Area& area, Cell cell) const {
  return std::ranges::binary_search(calendar_.areas[area.closure.area].cells, cell);
}

Time Closures::time_to_clear(const Area& area, const Episode& episode,
                             const LongestGoal& longest_goal) const {
  const Calendar::Area& place = calendar_.areas[area.closure.area];
  int moves = kMovesToSpare;
  for (const RobotState& robot : episode.robots)
    moves += contains(area, robot.start.pose.cell) ? kMovesForARobot : 0;
  return 2 * (std::max(period_, episode.latency) + episode.latency) +
         std::min(episode.horizon - episode.now, kLongestPlan) + longest_goal(place.cells) +
         time_to_drive_out(episode.world, place, moves);
}

bool Closures::seal(const Episode& episode, const LongestGoal& longest_goal) {
  bool has_changed = false;
  for (Area& area : areas_) {
    const bool was_sealed = area.stage >= Stage::sealed;
    if (episode.now >= area.closure.planned.end) {
      close_if_clear(area, episode);
      past_.push_back(area.closure);
      const Interval next = calendar_.areas[area.closure.area].closed.next(area.closure.planned.end);
      area = {.closure = {area.closure.area, next}};
    }
    if (area.stage < Stage::sealed && area.closure.planned.begin < kForever) {
      const Time seals_at = area.closure.planned.begin - time_to_clear(area, episode, longest_goal);
      area.winds_down_at = seals_at - calendar_.notice;
      if (episode.now >= area.winds_down_at)
        area.stage = episode.now >= seals_at ? Stage::sealed : Stage::winding_down;
      area.last_touched = episode.now;
    }
    has_changed = has_changed || was_sealed != (area.stage >= Stage::sealed);
  }
  if (!has_changed) return false;
  const std::vector<Cell> sealed = cells_from(Stage::sealed);
  barriers_.sealed.assign(sealed.empty() ? 0 : episode.world.grid().size(), false);
  for (const Cell cell : sealed) barriers_.sealed[cell] = true;
  return true;
}

std::vector<Cell> Closures::cells_from(Stage least) const {
  std::vector<Cell> cells;
  for (const Area& area : areas_) {
    const std::vector<Cell>& own = calendar_.areas[area.closure.area].cells;
    if (area.stage >= least) cells.insert(cells.end(), own.begin(), own.end());
  }
  return cells;
}

/// Those that are in it, or are on their way through.
std::vector<int> Closures::robots_touching(const Area& area, const Episode& episode) const {
  std::vector<int> robots;
  for (int id = 0; const RobotState& robot : episode.robots) {
    bool touches = false;
    const auto look = [&](Cell cell, Interval) { touches = touches || contains(area, cell); };
    for_each_stay(episode.world, robot.before, robot.committed, look);
    for_each_stay(episode.world, robot.start, robot.previous, look);
    if (touches) robots.push_back(id);
    ++id;
  }
  return robots;
}

void Closures::close_if_clear(Area& area, const Episode& episode) {
  if (area.stage != Stage::sealed) return;
  AreaClosure& closure = area.closure;
  const std::vector<int> robots = robots_touching(area, episode);
  for (const int robot : robots) {
    const bool is_in_it = contains(area, episode.robots[robot].start.pose.cell);
    if (is_in_it && episode.now >= closure.planned.begin &&
        std::ranges::count(closure.stragglers, robot) == 0)
      closure.stragglers.push_back(robot);
  }
  // A robot in an area next to it may have to leave through it.
  const std::vector<Cell>& cells = calendar_.areas[closure.area].cells;
  const auto is_way_out = [&](Cell cell) { return !std::ranges::binary_search(blocked_, cell); };
  if (!robots.empty() || (episode.now < closure.planned.end && std::ranges::any_of(cells, is_way_out)))
    return;
  area.stage = Stage::closed;
  if (area.last_touched < closure.planned.end)
    closure.began = std::max(closure.planned.begin, area.last_touched);
}

void Closures::note(int robot, const Standing& before, const Action& action) {
  for (Area& area : areas_) {
    if (area.stage != Stage::sealed || action.kind != ActionKind::move) continue;
    for_each_stay(*base_, before, {&action, 1}, [&](Cell cell, Interval stay) {
      if (!contains(area, cell)) return;
      const Time left = std::min(stay.end, action.end);
      area.last_touched = std::max(area.last_touched, left);
      std::vector<int>& stragglers = area.closure.stragglers;
      if (left > area.closure.planned.begin && std::ranges::count(stragglers, robot) == 0)
        stragglers.push_back(robot);
    });
  }
}

/// Unblocks a shortest way out of the sealed cells: to the main part if there is one, and else to anywhere.
void Closures::open_way_out(const Grid& grid, const Standing& from, std::vector<bool>& is_blocked) const {
  if (!barriers_.sealed[from.pose.cell]) return;
  std::vector<Cell> closed = cells_from(Stage::closed);
  std::ranges::sort(closed);
  const auto stays_inside = [&](const Reached& at, Heading way) {
    const Cell next = grid.next(at.cell, way);
    return can_step(grid, at.cell, way, {from.loaded}) && barriers_.sealed[next] &&
           !std::ranges::binary_search(closed, next);
  };
  const std::vector<Reached> inside = flood(grid, std::array{from.pose.cell}, stays_inside);
  const auto first_with_exit = [&](bool must_be_to_main_part) {
    return std::ranges::find_if(inside, [&](const Reached& at) {
      return std::ranges::any_of(kHeadings, [&](Heading way) {
        const Cell next = grid.next(at.cell, way);
        return can_step(grid, at.cell, way, {from.loaded}) && !barriers_.sealed[next] &&
               (!must_be_to_main_part || (from.loaded ? open_.loaded : open_.unloaded)[next]);
      });
    });
  };
  auto last = first_with_exit(true);
  if (last == inside.end()) last = first_with_exit(false);
  for (auto index = last == inside.end() ? 0 : last - inside.begin(); index >= 0; index = inside[index].from)
    is_blocked[inside[index].cell] = false;
}

/// In order. A robot's previous plan must stay possible, as it is what is left if the planner fails.
std::vector<Cell> Closures::cells_to_block(const Episode& episode) const {
  if (barriers_.sealed.empty()) return {};
  std::vector<bool> is_blocked = barriers_.sealed;
  for (const RobotState& robot : episode.robots) {
    if (robot.is_out()) continue;
    for_each_stay(episode.world, robot.start, robot.previous,
                  [&](Cell cell, Interval) { is_blocked[cell] = false; });
    Standing end = robot.start;
    for (const Action& action : robot.previous) end = end.after(action);
    open_way_out(episode.world.grid(), robot.start, is_blocked);
    open_way_out(episode.world.grid(), end, is_blocked);
  }
  std::vector<Cell> cells;
  for (Cell cell = 0; cell < std::ssize(is_blocked); ++cell) {
    if (is_blocked[cell]) cells.push_back(cell);
  }
  return cells;
}

void Closures::show_floor(const World& base, const std::vector<Cell>& blocked) {
  const World* shown = &base;
  if (!blocked.empty()) {
    const Grid grid = base.grid().with_all_blocked(blocked);
    const auto known =
        std::ranges::find_if(worlds_, [&](const auto& world) { return world->grid() == grid; });
    shown =
        (known != worlds_.end() ? *known : worlds_.emplace_back(std::make_shared<World>(base, grid))).get();
  }
  if (shown != world_ && !blocked_.empty()) world_->travel_times().clear();
  floor_changes_ += blocked == blocked_ ? 0 : 1;
  world_ = shown;
  blocked_ = blocked;
}

bool Closures::survey(const Episode& episode) {
  std::vector<Cell> shut;
  for (const auto& [station, breaks] : calendar_.stations) {
    if (calendar_.is_shut(station, episode.now)) shut.push_back(station);
  }
  bool has_changed = access_.shut_stations(shut);

  const Grid& grid = episode.world.grid();
  std::vector<Stage> stages;
  stages.reserve(areas_.size());
  for (const Area& area : areas_) stages.push_back(std::min(area.stage, Stage::sealed));
  const bool has_new_stage = std::exchange(stages_, stages) != stages;
  const bool is_new = std::exchange(base_, &episode.world) != &episode.world || has_new_stage;
  const std::vector<Cell> closing = cells_from(Stage::winding_down);
  if (is_new && !closing.empty()) {
    std::vector<Cell> robots;
    robots.reserve(episode.robots.size());
    for (const RobotState& robot : episode.robots) robots.push_back(robot.start.pose.cell);
    open_ = {grid.with_all_blocked(cells_from(Stage::sealed)), carries_shelves_, robots};
    lasting_ = {grid.with_all_blocked(closing), carries_shelves_, robots};
  }

  const auto is_clearing = [](const Area& area) { return area.stage == Stage::sealed; };
  const std::vector<Cell> blocked =
      is_new || std::ranges::any_of(areas_, is_clearing) ? cells_to_block(episode) : blocked_;
  if (is_new || blocked != blocked_) {
    has_changed = true;
    show_floor(episode.world, blocked);
    if (closing.empty()) access_.open_all_areas();
    if (!closing.empty()) {
      access_.restrict(world_->grid(), open_, lasting_,
                       barriers_.sealed.empty() ? std::vector<bool>(grid.size()) : barriers_.sealed);
    }
  }
  for (Area& area : areas_) close_if_clear(area, episode);
  return has_changed;
}

Time Closures::idle_until(Time now) const {
  Time first = kForever;
  for (const Area& area : areas_) {
    const bool is_to_close = area.closure.planned.begin < kForever;
    if (is_to_close)
      first = std::min(first, area.stage == Stage::closed ? area.closure.planned.end : area.winds_down_at);
  }
  for (const auto& [station, breaks] : calendar_.stations)
    first = std::min(first, calendar_.next_change_at(station, now));
  for (const auto& [robot, off_duty] : calendar_.robots) {
    const Interval spell = off_duty.next(now);
    first = std::min(first, spell.begin > now ? spell.begin : spell.end);
  }
  return first;
}

std::vector<AreaClosure> Closures::history(Time end) const {
  std::vector<AreaClosure> closures = past_;
  for (const Area& area : areas_) closures.push_back(area.closure);
  std::erase_if(closures, [&](const AreaClosure& closure) { return closure.planned.begin >= end; });
  std::ranges::stable_sort(closures, {}, [](const AreaClosure& closure) { return closure.planned.begin; });
  return closures;
}

}  // namespace kinofleet
