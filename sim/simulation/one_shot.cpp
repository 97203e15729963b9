#include "kinofleet/sim/simulation/one_shot.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/model/table_memory.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"

namespace kinofleet {
namespace {

using Tables = std::vector<std::shared_ptr<const TravelTable>>;

/// A few at a time, so that the deadline holds.
Tables build_tables(const Instance& instance, const Deadline& deadline) {
  require_room_for_tables(instance.world->grid(), instance.goals.size());
  const std::size_t batch = std::max(2, 8'000'000 / instance.world->grid().size());
  Tables tables;
  std::vector<Destination> destinations;
  for (const Goal& goal : instance.goals) {
    destinations.push_back(
        {goal.cell, false, goal.heading,
         instance.world->fleet().model_of(static_cast<int>(&goal - instance.goals.data()))});
    if (destinations.size() < batch && &goal != &instance.goals.back()) continue;
    deadline.check();
    for (auto& table : instance.world->travel_times().to_each(destinations))
      tables.push_back(std::move(table));
    destinations.clear();
  }
  return tables;
}

std::optional<std::string> find_straggler(const Instance& instance, std::span<const Plan> plans) {
  for (std::size_t robot = 0; robot < plans.size(); ++robot) {
    const Pose end = plans[robot].empty() ? instance.starts[robot] : plans[robot].back().to;
    const Goal& goal = instance.goals[robot];
    if (end != Pose{goal.cell, goal.heading.value_or(end.heading)}) {
      return fmt::format("robot {} does not reach its goal", robot);
    }
  }
  return std::nullopt;
}

}  // namespace

Solution solve(const Instance& instance, Planner& planner) {
  Episode episode{*instance.world, 0, kForever, instance.seed, {}, Deadline(instance.time_limit)};
  Solution solution;
  Tables tables;
  try {
    tables = build_tables(instance, episode.deadline);
  } catch (const OutOfTime& error) {
    solution.failure = error.what();
    return solution;
  }
  Time lower_bound = 0;
  for (std::size_t robot = 0; robot < tables.size(); ++robot) {
    const Standing start = instance.world->standing(static_cast<int>(robot), instance.starts[robot]);
    episode.robots.push_back({start, {}, start, {instance.goals[robot]}, {}});
    lower_bound += tables[robot]->from(start.pose);
  }
  solution.lower_bound = lower_bound;

  const Stopwatch stopwatch;
  Outcome outcome = call_planner(planner, episode);
  solution.search_seconds = stopwatch.seconds();
  planner.finish();
  outcome = checked(episode, std::move(outcome), planner.abilities().timing);
  if (outcome.status != Outcome::Status::failed && planner.abilities().timing == PlanTiming::order_only)
    outcome = driven(episode, std::move(outcome.plans));
  solution.failure =
      outcome.status == Outcome::Status::failed ? outcome.reason : find_straggler(instance, outcome.plans);
  if (solution.failure) return solution;
  solution.plans = std::move(outcome.plans);
  for (const Plan& plan : solution.plans) solution.arrivals.push_back(plan.empty() ? 0 : plan.back().end);
  return solution;
}

}  // namespace kinofleet
