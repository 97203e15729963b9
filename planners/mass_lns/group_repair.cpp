#include "kinofleet/planners/mass_lns/group_repair.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/planners/search/ideal_plan.hpp"

namespace kinofleet {
namespace {

/// A smaller gain is rounding.
constexpr double kLeastGain = 0.001;

/// Of a move of one cell: the noise on each stop, which decides among equally good routes.
constexpr double kNoise = 0.002;

/// What choosing and reserving a robot counts for in the budget, in search steps.
constexpr int kStepsPerMember = 30;

}  // namespace

/// Robots that a member would meet if it went its own way, and then those that they would meet. Much is left
/// to chance, as a group that has been tried seldom gains again.
std::vector<int> GroupRepair::choose_group(const Traffic& traffic, int robot, int size, Random& random) {
  std::vector<int> group = {robot};
  in_group_[robot] = 1;
  for (int tries = 0; std::ssize(group) < size && tries < size; ++tries) {
    const int member = random.pick(group);
    const Plan& present = traffic.route(member).plan;
    // Mostly it keeps to its route for a while, which finds those that hold it up later.
    ideal_.assign(present.begin(),
                  present.begin() + (random.below(5) == 0 ? 0 : random.below(present.size() + 1)));
    extend_ideally(ideal_, traffic.episode().world, traffic.itinerary(member), &random);
    blockers_.clear();
    traffic.for_each_conflict(member, ideal_,
                              [&](int other, Time time) { blockers_.emplace_back(time, other); });
    std::ranges::sort(blockers_);
    if (random.below(2) == 0) random.shuffle(blockers_);
    for (const auto& [time, other] : blockers_) {
      if (std::ssize(group) < size && std::exchange(in_group_[other], 1) == 0) group.push_back(other);
    }
  }
  return group;
}

void GroupRepair::reserve(const Traffic& traffic, int robot, const Plan& plan, Time until) {
  for_each_stay(traffic.episode().world, traffic.itinerary(robot).start, plan, [&](Cell cell, Interval stay) {
    stay.end = std::min(stay.end, until);
    if (stay.end > std::max(stay.begin, traffic.episode().now)) new_stays_.reserve(cell, {stay, robot});
  });
}

std::vector<Route> GroupRepair::replan(const Traffic& traffic, const Urgency& urgency,
                                       std::span<const int> group, double slack, Time noise) {
  const Episode& episode = traffic.episode();
  double allowance = slack - kLeastGain;  // The weighted seconds that the new routes may lose between them.
  for (const int robot : group) allowance += urgency.loss(traffic, robot, traffic.route(robot).cost);
  for (const int robot : group.subspan(1)) {
    const Itinerary& itinerary = traffic.itinerary(robot);
    const Time escape = itinerary.escape_time(episode.world, 1) - itinerary.start.since;
    reserve(traffic, robot, traffic.route(robot).plan, std::max(episode.now, itinerary.start.since) + escape);
  }
  std::vector<Route> routes;
  for (const int robot : group) {
    const Itinerary& itinerary = traffic.itinerary(robot);
    new_stays_.release(robot);
    safe_.reset(traffic.reservations(), robot, itinerary.start.since, in_group_, &new_stays_);
    const Time bound = itinerary.least_cost + from_seconds(std::min(1e9, allowance / urgency.weight(robot)));
    std::optional<Route> route = search_->find(episode, itinerary, safe_, bound + noise);
    if (!route || route->cost >= bound) return {};
    allowance -= urgency.loss(traffic, robot, route->cost);
    if (robot != group.back()) reserve(traffic, robot, route->plan, kForever);
    routes.push_back(std::move(*route));
  }
  return routes;
}

Repair GroupRepair::attempt(const Traffic& traffic, const Urgency& urgency, int robot, int size, double slack,
                            Random random) {
  const World& world = traffic.episode().world;
  if (std::ssize(in_group_) != traffic.robot_count()) {
    in_group_.assign(traffic.robot_count(), 0);
    new_stays_.reset(world.grid().size(), traffic.robot_count());
  }
  const std::int64_t steps_before = search_->steps();
  Repair repair{choose_group(traffic, robot, size, random), {}};
  std::span shuffled = std::span(repair.robots).subspan(random.below(2));
  random.shuffle(shuffled);
  const Time noise = from_seconds(kNoise * to_seconds(world.kinematics(false).move_time(1)));
  search_->set_noise(noise, random());
  repair.routes = replan(traffic, urgency, repair.robots, slack, noise);
  for (const int member : repair.robots) {
    in_group_[member] = 0;
    new_stays_.release(member);
  }
  repair.steps = search_->steps() - steps_before + kStepsPerMember * std::ssize(repair.robots);
  return repair;
}

}  // namespace kinofleet
