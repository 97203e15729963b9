#include "kinofleet/planners/coordination/pp.hpp"

#include <numeric>
#include <utility>

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

/// How often a robot may move up the order before it is pinned to its previous plan.
constexpr int kMostPromotions = 3;

/// Restarts of an unsolved one-shot problem hold start cells for up to this many times the escape time.
constexpr int kMostEscapes = 6;

}  // namespace

Outcome PrioritisedPlanning::coordinate(Traffic& traffic, RobotSearch& search) {
  urgency_.update(traffic);
  Random random(traffic.episode().seed, Stream::planner, traffic.episode().now);

  Outcome best;
  double least_loss = std::numeric_limits<double>::infinity();
  std::vector<double> priority(traffic.robot_count());
  // A one-shot problem has no use for a partial answer, so it goes on until its deadline.
  const auto is_unsolved = [&] {
    return traffic.episode().horizon == kForever && best.status == Outcome::Status::partial;
  };
  for (int ordering = 0; (ordering < orderings_ && least_loss > 0) || is_unsolved(); ++ordering) {
    traffic.episode().deadline.check();
    std::vector<int> order(priority.size());
    std::iota(order.begin(), order.end(), 0);
    for (const int robot : order) priority[robot] = urgency_.weight(robot) * random.between(1, 2);
    std::ranges::stable_sort(order, std::greater(), [&](int robot) { return priority[robot]; });
    escapes_ = is_unsolved() ? 1 + random.below(kMostEscapes) : 1;
    robots_.assign(order.size(), {});
    for (const int robot : order) hold(traffic, robot);
    plan_all(traffic, search, order);

    double loss = 0;
    for (int robot = 0; robot < traffic.robot_count(); ++robot) {
      loss += urgency_.loss(traffic, robot, traffic.route(robot).cost);
    }
    if (loss >= least_loss) continue;
    least_loss = loss;
    const bool any_pinned = std::ranges::any_of(robots_, &Robot::pinned);
    best = {any_pinned ? Outcome::Status::partial : Outcome::Status::planned, traffic.plans()};
  }
  return best;
}

void PrioritisedPlanning::plan_all(Traffic& traffic, RobotSearch& search, std::span<const int> order) {
  for (const int robot : order) plan_robot(traffic, search, robot);
}

void PrioritisedPlanning::plan_robot(Traffic& traffic, RobotSearch& search, int first) {
  for (queue_ = {first}; !queue_.empty();) {
    const int robot = queue_.front();
    queue_.pop_front();
    std::optional<Route> route =
        search.takes_shortcuts() ? traffic.previous_route_if_best(robot) : std::nullopt;
    if (!route) route = traffic.search(robot, search);
    if (route) {
      accept(traffic, robot, std::move(*route));
    } else {
      make_way(traffic, robot);
    }
  }
}

void PrioritisedPlanning::accept(Traffic& traffic, int robot, Route route) {
  traffic.set_route(robot, std::move(route));
  robots_[robot].planned = true;
}

/// At least long enough to turn round and leave, and longer for a robot that has been boxed in before.
void PrioritisedPlanning::hold(Traffic& traffic, int robot) const {
  const Time escape =
      traffic.itinerary(robot).escape_time(traffic.episode().world, escapes_ + robots_[robot].failures);
  const Episode& episode = traffic.episode();
  const Itinerary& itinerary = traffic.itinerary(robot);
  const double share = is_held_to_plan(itinerary) ? hold_ : 0;
  const Time begin = episode.now + episode.latency;
  const Time span = static_cast<Time>(share * static_cast<double>(episode.horizon - begin));
  // Another robot could otherwise plan to cut short a goal that takes most of the window, so that neither
  // ever began it.
  const bool has_long_goal = std::ranges::any_of(episode.robots[robot].previous, [&](const Action& action) {
    return is_goal_action(action.kind) && action.start < begin + span &&
           is_long_goal(episode, action.end - action.start);
  });
  traffic.hold(robot, has_long_goal ? kForever : std::max(begin + span, escape));
}

/// The robot's previous plan is a way out, so those that cross it go back in the queue, behind the robot.
/// Previous plans never collide with each other, so pinning ends any cycle of promotions.
void PrioritisedPlanning::make_way(Traffic& traffic, int robot) {
  Route previous = traffic.previous_route(robot);
  std::vector<int> blockers;
  traffic.for_each_conflict(robot, previous.plan, [&](int other, Time) {
    if (std::exchange(robots_[other].planned, false)) blockers.push_back(other);
  });
  for (const int blocker : blockers) hold(traffic, blocker);
  queue_.insert(queue_.begin(), blockers.begin(), blockers.end());

  if (++robots_[robot].failures > kMostPromotions || blockers.empty()) {
    robots_[robot].pinned = true;
    traffic.set_route(robot, std::move(previous));
  } else {
    queue_.push_front(robot);
  }
}

}  // namespace kinofleet
