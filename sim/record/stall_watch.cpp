#include "kinofleet/sim/record/stall_watch.hpp"

namespace kinofleet {
namespace {

/// In moves of one cell, so that it suits slow robots too: three minutes with the default limits.
constexpr int kPatienceInMoves = 64;

/// A leg may take this many times as long as on an empty floor, plus the patience.
constexpr int kSlowestLeg = 5;

}  // namespace

StallWatch::StallWatch(const World& world, std::size_t robots)
    : world_(world),
      patience_(std::max(120 * kSecond, kPatienceInMoves * world.kinematics(true).move_time(1))),
      watches_(robots) {}

void StallWatch::observe(const Episode& episode) {
  for (int id = 0; id < std::ssize(watches_); ++id) {
    const RobotState& robot = episode.robots[id];
    Watch& watch = watches_[id];
    if (robot.goals.empty() || robot.goals.front().kind == ActionKind::park) {
      watch.on_a_leg = false;
      continue;
    }
    if (!watch.on_a_leg) watch.leg_start = robot.start;
    if (!watch.on_a_leg || watch.resting.pose.cell != robot.start.pose.cell) watch.resting = robot.start;
    watch.on_a_leg = true;
    if (watch.stall && !watch.stall->recovered) {
      watch.stall->cell = robot.start.pose.cell;
    } else if (episode.now - watch.resting.since > patience_) {
      watch.stall = Stall{id, robot.start.pose.cell, watch.resting.since};
    } else if (is_overdue(watch.leg_start, robot.goals.front().cell, episode.now)) {
      watch.stall = Stall{id, robot.start.pose.cell, watch.leg_start.since};
    }
  }
}

bool StallWatch::is_overdue(const Standing& leg_start, Cell goal, Time now) const {
  const Time allowed_alone = (now - leg_start.since - patience_) / kSlowestLeg;
  // The cheap bound comes first, so that robots in good time never cost a table.
  return world_.least_travel_time(leg_start.pose.cell, goal, leg_start.loaded) < allowed_alone &&
         world_.travel_times().to({goal, leg_start.loaded})->from(leg_start.pose) < allowed_alone;
}

void StallWatch::goal_reached(int robot) {
  Watch& watch = watches_[robot];
  watch.on_a_leg = false;
  if (watch.stall) watch.stall->recovered = true;
}

std::vector<Stall> StallWatch::stalls() const {
  std::vector<Stall> stalls;
  for (const Watch& watch : watches_) {
    if (watch.stall) stalls.push_back(*watch.stall);
  }
  return stalls;
}

}  // namespace kinofleet
