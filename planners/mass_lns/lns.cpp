#include "kinofleet/planners/mass_lns/lns.hpp"

#include <algorithm>

#include "kinofleet/sim/system/parallel.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, on the League's warehouses.

/// Drawn from at random. Small groups gain the most for their work.
constexpr std::array kGroupSizes = {1, 2, 2, 2, 3, 3, 3, 4};

/// One repair in a batch for this many robots, so that two seldom want the same robot or room.
constexpr int kRobotsPerRepair = 25;
constexpr int kLargestBatch = 128;

/// It gives up after this many attempts in a row for each robot have failed.
constexpr int kPatience = 30;

/// In moves of one cell: how much worse a repair may make things at first, since that leads out of dead ends.
/// Only many further attempts make up for it, so it falls to nothing over the last steps for each robot.
constexpr double kFirstSlack = 1.7;
constexpr double kStepsOfFallingSlack = 3000;

}  // namespace

NeighbourhoodSearch::NeighbourhoodSearch(std::vector<std::unique_ptr<RobotSearch>> searches) {
  for (auto& search : searches) workers_.emplace_back(std::move(search));
}

/// An earlier repair of the batch may have taken the room that this one needs, or improved on it.
/// Returns whether there was a gain.
bool NeighbourhoodSearch::apply(Traffic& traffic, Repair& repair, double slack) const {
  bool collides = false;
  double gain = 0;
  for (std::size_t member = 0; member < repair.routes.size(); ++member) {
    const int robot = repair.robots[member];
    gain += urgency_.weight(robot) * to_seconds(traffic.route(robot).cost - repair.routes[member].cost);
    traffic.for_each_conflict(robot, repair.routes[member].plan, [&](int other, Time) {
      collides = collides || std::ranges::count(repair.robots, other) == 0;
    });
  }
  if (collides || gain <= -slack) return false;
  for (std::size_t member = 0; member < repair.routes.size(); ++member)
    traffic.set_route(repair.robots[member], std::move(repair.routes[member]));
  return gain > 0;
}

void NeighbourhoodSearch::improve(Traffic& traffic, double budget, double steps_if_stuck) {
  const int robots = traffic.robot_count();
  const std::uint64_t seed = traffic.episode().seed;
  urgency_.update(traffic);
  budget += steps_if_stuck * urgency_.favour_stuck_robots(traffic);
  Random random(seed, Stream::repairs, traffic.episode().now);
  std::uint64_t attempts = random();  // Each has the draws of its number.
  std::vector<int> tries(robots);
  std::vector<double> odds(robots);  // Summed up to each robot.
  std::vector<Repair> repairs(std::clamp<int>(robots / kRobotsPerRepair, 1, kLargestBatch));
  const Deadline& deadline = traffic.episode().deadline;
  // It leaves time to check and write the solution within the limit.
  const double spare_seconds = deadline.is_set() ? deadline.seconds_left() / 25 : 0;
  // A one-shot problem may run out of time before the slack is gone.
  const double first_slack =
      traffic.episode().horizon == kForever
          ? 0
          : kFirstSlack * to_seconds(traffic.episode().world.kinematics(false).move_time(1));
  for (int failures = 0; budget > 0 && failures < kPatience * robots; attempts += repairs.size()) {
    if (deadline.seconds_left() < spare_seconds) return;
    double total = 0;
    for (int robot = 0; robot < robots; ++robot) {
      odds[robot] = total +=
          std::max(0.0, urgency_.loss(traffic, robot, traffic.route(robot).cost)) / (3 + tries[robot]);
    }
    if (total == 0) return;
    const double slack = first_slack * std::min(1.0, budget / (robots * kStepsOfFallingSlack));
    std::vector<int> chosen(repairs.size());
    for (int& robot : chosen) {
      robot = static_cast<int>(std::ranges::lower_bound(odds, random.between(0, total)) - odds.begin());
      ++tries[robot];
    }
    parallel_for(static_cast<int>(repairs.size()), static_cast<int>(workers_.size()),
                 [&](int job, int worker) {
                   Random own(seed, Stream::repairs, attempts + job);
                   const int size = kGroupSizes[own.below(kGroupSizes.size())];
                   repairs[job] = workers_[worker].attempt(traffic, urgency_, chosen[job], size, slack, own);
                 });
    for (Repair& repair : repairs) {
      budget -= static_cast<double>(repair.steps);
      failures = apply(traffic, repair, slack) ? 0 : failures + 1;
    }
  }
}

}  // namespace kinofleet
