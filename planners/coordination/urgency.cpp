#include "kinofleet/planners/coordination/urgency.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, and fitted on no benchmark of record.

/// The delay, in moves of one cell, that adds 1 to a robot's weight.
constexpr double kDelayPerWeight = 30;

constexpr double kIdleWeight = 0.1;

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

}  // namespace kinofleet
