#include "kinofleet/sim/errands/sheltering.hpp"

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// The nearest cell outside the closed areas. It leaves the cells next to the area free for those behind it,
/// if there is room further on.
std::optional<Cell> refuge_for(const Round& round, const Standing& robot) {
  const Grid& grid = round.floor.open().grid();
  const Access& access = round.floor.access();
  std::set<Cell> taken;
  for (const RobotState& other : round.episode.robots)
    taken.insert(other.goals.empty() ? other.start.pose.cell : other.goals.back().cell);
  const auto will_do = [&](const Reached& at) {
    return !access.is_in_area(at.cell) && !taken.contains(at.cell);
  };
  const auto is_best = [&](const Reached& at) {
    return will_do(at) && std::ranges::none_of(kHeadings, [&](Heading side) {
             return grid.is_entered_from(at.cell, side) && access.is_in_area(grid.next(at.cell, side));
           });
  };
  const auto can_go = [&](const Reached& at, Heading way) {
    return can_step(grid, at.cell, way, {robot.loaded});
  };
  const std::vector<Reached> cells = flood(grid, std::array{robot.pose.cell}, can_go, is_best);
  if (is_best(cells.back())) return cells.back().cell;
  const auto nearest = std::ranges::find_if(cells, will_do);
  return nearest == cells.end() ? std::nullopt : std::optional(nearest->cell);
}

}  // namespace

void Sheltering::give_stays(const Round& round, std::span<const int> idle) {
  // A robot with no goal at all gives way in any direction, also into a lane that has become a trap.
  const bool has_traps = round.floor.obstacles() > 0 && round.episode.world.grid().has_closed_ways();
  for (const int id : idle) {
    const Standing& robot = round.episode.robots[id].start;
    if (const auto refuge =
            round.floor.access().is_in_area(robot.pose.cell) ? refuge_for(round, robot) : std::nullopt) {
      round.send(id, {*refuge, Purpose::leave_area});
    } else if (has_traps && round.floor.reach().includes(robot.pose.cell)) {
      round.send(id, {robot.pose.cell, Purpose::park});
    }
  }
}

}  // namespace kinofleet
