#include "kinofleet/planners/mass_lns/repair_effort.hpp"

#include <algorithm>
#include <cmath>

namespace kinofleet {
namespace {

// The constants of this file were fitted on the League's warehouses, with 100 to 8,000 robots, and on a hall
// with two stations.

// In search steps.
constexpr double kStepsForEachRobot = 1300;
constexpr double kMoreStepsInACrowd = 3000;
constexpr double kStepsIfStuck = 500;
constexpr double kStepsForAHandover = 5000;

/// The share of the window that robots lose in the densest crowd.
constexpr double kFullCrowd = 0.4;

/// Below this part of that, the first pass leaves little to win.
constexpr double kThinCrowd = 0.2;

/// With more cells than this for each robot there is room to go round, and the first pass mostly finds the
/// way.
constexpr double kCellsOfARoomyFloor = 40;

/// Of a wait behind others at a goal, no more than this can be won by changing places more quickly.
constexpr double kWinnableInAQueue = 0.5;

constexpr double kMostRobotsPaidFor = 200;

/// Past so many robots, effort that would be felt would cost many times as much as all the rest.
constexpr double kLargeFleet = 600;

/// With this share of the fleet out of work, time that is won would only be spent in waiting for a task.
constexpr double kEnoughSpareRobots = 0.1;

/// A robot that has had no work for longer may be off duty.
constexpr Time kLongestSpareTime = 1800 * kSecond;

struct Queueing {
  Time wait = 0;  ///< For how long others' turns at its goals would hold the robot up, if nothing else did.

  /// From 0 to 1: how much the output of such a goal hangs on changing places. It is little if turns are
  /// long.
  double haste = 0;
};

Queueing queueing_of(const Traffic& traffic, int robot) {
  const Itinerary& itinerary = traffic.itinerary(robot);
  const Time entering = traffic.episode().world.kinematics(itinerary.start).move_time(1);
  Queueing queueing;
  for (const Leg& leg : itinerary.legs) {
    const Time arrival = itinerary.least_cost - leg.afterwards + queueing.wait;
    Time turn = arrival;
    for (const auto& [stay, other, firm] : traffic.reservations().at(leg.goal.cell)) {
      if (other == robot && !firm) break;
      const bool is_passing = stay.end - stay.begin < 2 * entering;
      if (other == robot || is_passing || stay.begin >= turn + leg.goal.duration) continue;
      turn = std::max(turn, std::min(stay.end, traffic.episode().horizon) + entering);
    }
    queueing.wait += turn - arrival;
    if (turn == arrival || turn >= traffic.episode().horizon || leg.goal.kind != ActionKind::serve) continue;
    const double share = to_seconds(2 * entering) / to_seconds(std::max(2 * entering, leg.goal.duration));
    queueing.haste = std::max(queueing.haste, share * share * share);
  }
  return queueing;
}

}  // namespace

double RepairEffort::steps_if_stuck() const { return budget_ ? 0 : kStepsIfStuck; }

double RepairEffort::share_of_spare_robots(const Traffic& traffic) {
  const Episode& episode = traffic.episode();
  last_work_.resize(episode.robots.size(), -kForever);
  int spare = 0;
  for (std::size_t id = 0; id < episode.robots.size(); ++id) {
    const RobotState& robot = episode.robots[id];
    const bool parks = !robot.goals.empty() && robot.goals[0].kind == ActionKind::park &&
                       robot.goals[0].reason == ParkReason::idle;
    const bool charges = episode.world.grid().terrain(robot.start.pose.cell) == Terrain::charger;
    if (!parks && !robot.goals.empty()) {
      last_work_[id] = episode.now;
    } else if (!charges && episode.now - last_work_[id] < kLongestSpareTime) {
      ++spare;
    }
  }
  return static_cast<double>(spare) / traffic.robot_count();
}

/// Repairs pay where robots lose time. A larger fleet gets more of them, but fewer for each robot.
double RepairEffort::steps_for(const Traffic& traffic) {
  const Episode& episode = traffic.episode();
  const double robots = traffic.robot_count();
  const double need = budget_ ? 1 : 1 - share_of_spare_robots(traffic) / kEnoughSpareRobots;
  double lost_seconds = 0;
  double haste = 0;
  for (int robot = 0; robot < traffic.robot_count(); ++robot) {
    const double lost = to_seconds(traffic.route(robot).cost - traffic.itinerary(robot).least_cost);
    const Queueing queueing = budget_ || lost <= 0 ? Queueing() : queueing_of(traffic, robot);
    lost_seconds += lost - (1 - kWinnableInAQueue) * std::min(lost, to_seconds(queueing.wait));
    haste += queueing.haste;
  }
  if (budget_)
    return *budget_ * (lost_seconds / to_seconds(episode.world.kinematics(false).move_time(1))) /
           std::sqrt(robots);
  const double lost_share =
      lost_seconds / robots / to_seconds(episode.horizon - episode.now - episode.latency);
  const double robots_paid_for =
      std::min({robots, kMostRobotsPaidFor,
                kMostRobotsPaidFor * kLargeFleet / robots * std::sqrt(kLargeFleet / robots)});
  const double density = std::min(1.0, robots * kCellsOfARoomyFloor / episode.world.grid().free_count());
  const double crowding = std::min(1.0, lost_share / kFullCrowd);
  const double for_traffic = need * density * density * density * robots_paid_for * crowding *
                             std::min(1.0, crowding / kThinCrowd) *
                             (kStepsForEachRobot + kMoreStepsInACrowd * crowding * crowding);
  // At a busy station, each second that is won in changing places is output, however empty the floor is.
  return std::max(for_traffic, kStepsForAHandover * haste * robots_paid_for / robots);
}

}  // namespace kinofleet
