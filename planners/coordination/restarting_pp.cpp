#include "kinofleet/planners/coordination/restarting_pp.hpp"

#include <numeric>

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

/// Returns the seconds that the routes lose in all, or none if a robot has no route.
std::optional<double> plan_in_order(Traffic& traffic, RobotSearch& search, std::span<const int> order) {
  for (const int robot : order) traffic.hold(robot, 0);
  double loss = 0;
  for (const int robot : order) {
    const bool is_out = traffic.episode().robots[robot].is_out();
    std::optional<Route> route = is_out ? traffic.previous_route(robot) : traffic.search(robot, search);
    if (!route) return std::nullopt;
    if (!is_out) loss += to_seconds(route->cost - traffic.itinerary(robot).least_cost);
    traffic.set_route(robot, std::move(*route));
  }
  return loss;
}

/// After 20 n! draws, the chance that a given ordering of n robots has not been tried is below 1e-8.
std::int64_t orderings_to_try_all(int robots) {
  constexpr int kMostCounted = 12;
  if (robots > kMostCounted) return RestartingPp::Effort::kAny;
  std::int64_t draws = 20;
  for (int factor = 2; factor <= robots; ++factor) draws *= factor;
  return draws;
}

}  // namespace

Outcome RestartingPp::coordinate(Traffic& traffic, RobotSearch& search) {
  const Episode& episode = traffic.episode();
  Random random(episode.seed, Stream::planner, episode.now);
  std::vector<int> order(traffic.robot_count());
  std::iota(order.begin(), order.end(), 0);

  Outcome best = Outcome::failure("in every ordering that was tried, some robot had no route");
  double least_loss = std::numeric_limits<double>::infinity();
  // A one-shot problem has no later episode, so it goes on until its deadline.
  const auto is_unsolved = [&] { return episode.horizon == kForever && best.plans.empty(); };
  const std::int64_t most_orderings = std::min(limit_.orderings, orderings_to_try_all(traffic.robot_count()));
  Effort spent{0, 0, 0};
  const auto has_effort_left = [&] {
    return spent.orderings < most_orderings && spent.successes < limit_.successes &&
           spent.steps < limit_.steps;
  };
  for (const std::int64_t steps_before = search.steps();
       (has_effort_left() && least_loss > 0) || is_unsolved();) {
    episode.deadline.check();
    random.shuffle(order);
    const std::optional<double> loss = plan_in_order(traffic, search, order);
    // An ordering counts for a step at least, or one that fails before any search would be tried for ever.
    spent = {spent.orderings + 1, spent.successes + (loss ? 1 : 0),
             std::max(spent.steps + 1, search.steps() - steps_before)};
    if (!loss || *loss >= least_loss) continue;
    least_loss = *loss;
    best = {Outcome::Status::planned, traffic.plans()};
  }
  return best;
}

}  // namespace kinofleet
