#include "kinofleet/sim/floor/floor.hpp"

namespace kinofleet {

void Floor::add_obstacles(std::span<const RobotState> robots) {
  const int before = obstacles();
  for (const RobotState& robot : robots) {
    const Grid& grid = lasting_->grid();
    if (!robot.is_out() || grid.terrain(robot.start.pose.cell) == Terrain::blocked) continue;
    lasting_ = with_obstacles_
                   .emplace_back(std::make_shared<World>(*lasting_, grid.with_blocked(robot.start.pose.cell)))
                   .get();
  }
  if (obstacles() != before) reach_.update(*lasting_, carries_shelves_);
}

void Floor::survey(const Episode& episode) { revision_ += closures_.survey(episode) ? 1 : 0; }

}  // namespace kinofleet
