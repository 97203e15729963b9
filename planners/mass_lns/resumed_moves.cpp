#include "kinofleet/planners/mass_lns/resumed_moves.hpp"

namespace kinofleet {

ResumedMoves::ResumedMoves(Episode& episode)
    : least_cells_(episode.robots.size()), departures_(episode.robots.size()) {
  const Grid& grid = episode.world.grid();
  for (std::size_t id = 0; id < episode.robots.size(); ++id) {
    RobotState& robot = episode.robots[id];
    if (!robot.may_revise_last_move()) continue;
    least_cells_[id] = robot.shortest_revision;
    robot.reopen_last_move();
    Action& move = robot.previous.front();
    departures_[id] = move.start;
    const Kinematics& kinematics = episode.world.kinematics(robot.start).along(move.to.heading);
    if (!robot.committed.empty() || kinematics.cells_to_zone(robot.start.pose) != Kinematics::kNoZone)
      continue;

    // Cruising that lies in the past is cut out, so that searches do not pay for it.

    const Time cruised =
        episode.now - move.start - kinematics.cruising_occupancy(kinematics.speed_up_cells()).end;
    const auto skipped = static_cast<int>(std::max<Time>(0, cruised / kinematics.cruise_time() - 2));
    move.start += skipped * kinematics.cruise_time();
    robot.start.since = move.start;
    robot.start.pose.cell += skipped * grid.step(move.to.heading);
    robot.before = robot.start;
    least_cells_[id] -= skipped;
  }
}

void ResumedMoves::restore(std::vector<Plan>& plans) const {
  for (std::size_t robot = 0; robot < plans.size(); ++robot) {
    if (least_cells_[robot] > 0) plans[robot].front().start = departures_[robot];
  }
}

}  // namespace kinofleet
