#include "kinofleet/planners/one_shot/first_solution.hpp"

#include "kinofleet/planners/one_shot/by_windows.hpp"
#include "kinofleet/planners/one_shot/lacam.hpp"

namespace kinofleet {
namespace {

/// Each takes a second or two.
constexpr std::int64_t kQuickJointSteps = 10'000'000;
constexpr std::int64_t kCoordinatorSteps = 10'000'000;

constexpr std::int64_t kEndless = std::numeric_limits<std::int64_t>::max();

/// The cheapest solution so far.
struct Incumbent {
  std::vector<Plan> plans;
  Time cost = kForever;

  void consider(std::vector<Plan> others) {
    Time sum = 0;
    for (const Plan& plan : others) sum += plan.empty() ? 0 : plan.back().end;
    if (sum >= cost) return;
    plans = std::move(others);
    cost = sum;
  }
};

/// Takes robots on from the ends of `plans` to their goals.
Way::Verdict complete(const Episode& episode, std::vector<Plan> plans, std::int64_t effort, Incumbent& best) {
  Placement cells;
  for (const RobotState& robot : episode.robots)
    cells.push_back(end_of(robot, plans[cells.size()]).pose.cell);
  const Way way = search_joint_states(episode, cells, effort);
  if (way.verdict != Way::Verdict::found) return way.verdict;
  append_shifts(episode, way.shifts, PlanTiming::exact, plans);
  for (std::size_t id = 0; const RobotState& robot : episode.robots) {
    const Standing end = end_of(robot, plans[id]);
    append_turn(plans[id++], end.pose, robot.goals.back().heading.value_or(end.pose.heading), end.since,
                episode.world.kinematics(end));
  }
  best.consider(std::move(plans));
  return way.verdict;
}

}  // namespace

Outcome FirstSolution::coordinate(Traffic& traffic, RobotSearch& search) {
  const Episode& episode = traffic.episode();
  const std::vector<Plan> none(episode.robots.size());
  Incumbent best;
  // The complete search comes first, so that there is an answer if time runs out during the better ways.
  Way::Verdict verdict = complete(episode, none, kQuickJointSteps, best);
  try {
    if (verdict != Way::Verdict::none_exists) {
      search.limit_all_steps(kCoordinatorSteps);
      try {
        Outcome outcome = coordinator_->coordinate(traffic, search);
        if (outcome.status == Outcome::Status::planned) return outcome;
      } catch (const OutOfSteps&) {  // NOLINT(bugprone-empty-catch): the next way is tried
      }
      complete(episode, plan_by_windows(episode, *lifelong_, best.cost), kQuickJointSteps, best);
      if (best.plans.empty()) verdict = complete(episode, none, kEndless, best);
    }
  } catch (const OutOfTime&) {
    if (best.plans.empty()) throw;
  }
  if (best.plans.empty()) {
    return Outcome::failure(verdict == Way::Verdict::none_exists
                                ? "no solution exists: a search of all joint states found none"
                                : "the search of joint states ran out of memory");
  }
  traffic.begin(episode, make_itineraries(episode));  // Clears what the coordinator has left reserved.
  for (int robot = 0; robot < traffic.robot_count(); ++robot)
    traffic.set_route(robot, traffic.route_of(robot, best.plans[robot]));
  return {Outcome::Status::planned, std::move(best.plans)};
}

}  // namespace kinofleet
