#include "kinofleet/planners/coordination/urgency.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, and fitted on no benchmark of record.

/// The delay, in moves of one cell, that adds 1 to a robot's weight.
constexpr double kDelayPerWeight = 30;

constexpr double kIdleWeight = 0.1;

/// A robot is stuck once it has got no nearer for the time of so many moves of one cell. Its weight then
/// grows with the fourth power of that time, at most by this factor.
constexpr double kMovesUntilStuck = 16;
constexpr double kMostFavour = 50;

}  // namespace

void Urgency::update(const Traffic& traffic) {
  robots_.resize(traffic.robot_count());
  const double unit = kDelayPerWeight * to_seconds(traffic.episode().world.kinematics(false).move_time(1));
  for (int id = 0; id < traffic.robot_count(); ++id) {
    const Itinerary& itinerary = traffic.itinerary(id);
    Robot& robot = robots_[id];
    if (itinerary.is_idle()) {
      robot = {.weight = kIdleWeight};
      continue;
    }
    const Leg& leg = itinerary.legs[0];
    const Time estimate = itinerary.least_cost - leg.afterwards;
    if (robot.goal != leg.goal.cell) robot = {leg.goal.cell, estimate};
    if (grows_) robot.weight = 1 + std::max(0.0, to_seconds(estimate - robot.first_estimate)) / unit;
  }
}

int Urgency::favour_stuck_robots(const Traffic& traffic) {
  const Episode& episode = traffic.episode();
  const double unit = kMovesUntilStuck * to_seconds(episode.world.kinematics(false).longest_move_time(1));
  int count = 0;
  for (int id = 0; id < traffic.robot_count(); ++id) {
    Robot& robot = robots_[id];
    if (robot.goal == kNoCell) continue;
    const Standing& start = traffic.itinerary(id).start;
    if (const int cells = episode.world.grid().cells_apart(start.pose.cell, robot.goal);
        cells < robot.least_cells) {
      robot.least_cells = cells;
      robot.nearest_at = start.since;
    }
    const double stuck = to_seconds(episode.now - robot.nearest_at) / unit;
    if (stuck <= 1) continue;
    robot.weight *= std::min(kMostFavour, stuck * stuck * stuck * stuck);
    ++count;
  }
  return count;
}

}  // namespace kinofleet
