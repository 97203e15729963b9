#include "kinofleet/planners/one_shot/by_windows.hpp"

#include "kinofleet/sim/execution/timed_executor.hpp"
#include "kinofleet/sim/rescue/last_resort.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"

namespace kinofleet {
namespace {

// In multiples of the last resort's patience, so that they suit any robot: 5 s, 30 s and a minute by default.
constexpr double kPeriod = 0.25;
constexpr double kWindow = 1.6;

/// The last few robots can drive each other off their goals for ever. Planning by windows ends when the
/// fleet's time to go has not fallen markedly for this long.
constexpr double kLongestLull = 3;

struct Standings {
  Time to_go = 0;       ///< Summed over the robots, if each were alone.
  Time least_cost = 0;  ///< No sum of arrival times from here is less.
};

Standings standings_of(const Episode& episode, std::span<const Plan> driven) {
  Standings sums;
  for (std::size_t id = 0; const RobotState& robot : episode.robots) {
    const Goal& goal = robot.goals.back();
    const Time to_go = episode.world.travel_times()
                           .to(robot.start.bound_for(goal.cell, goal.heading))
                           ->from(robot.start.pose);
    const Plan& past = driven[id++];
    sums.to_go += to_go;
    sums.least_cost += to_go > 0 ? robot.start.since + to_go : past.empty() ? 0 : past.back().end;
  }
  return sums;
}

}  // namespace

std::vector<Plan> plan_by_windows(const Episode& problem, Planner& planner, Time cost_to_beat) {
  const World& world = problem.world;
  const auto scaled = [&](double factor) { return from_seconds(factor * to_seconds(patience_for(world))); };
  std::vector<Pose> starts(problem.robots.size());
  std::ranges::transform(problem.robots, starts.begin(),
                         [](const RobotState& robot) { return robot.start.pose; });
  std::vector<Plan> driven(starts.size());
  LastResort last_resort({world, starts.size(), kForever}, PlanTiming::exact, starts.size());
  TimedExecutor executor(world, starts);
  ActionSink sink([&](int robot, const Standing&, const Action& action) {
    if (action.kind == ActionKind::visit) return last_resort.watch().goal_reached(robot, action);
    driven[robot].push_back(action);
  });
  // The visit takes no time. It makes the goal count as work, however often the robot is driven off it.
  const auto commit = [&](Time now) {
    std::vector<RobotState> robots = executor.commit(now, sink);
    for (std::size_t id = 0; id < robots.size(); ++id) {
      const Goal& goal = problem.robots[id].goals.back();
      robots[id].goals = {{ActionKind::visit, goal.cell}, goal};
    }
    return robots;
  };

  Time milestone = kForever;
  for (Time now = 0, last_gain = 0; now - last_gain < scaled(kLongestLull); now += scaled(kPeriod)) {
    problem.deadline.check();
    executor.run_until(now, sink);
    Episode episode{world, now, now + scaled(kWindow), problem.seed, commit(now), problem.deadline};
    const auto [to_go, least_cost] = standings_of(episode, driven);
    if (to_go == 0 || least_cost > cost_to_beat) break;
    if (to_go < milestone) {
      last_gain = now;
      milestone = to_go - std::min(to_go / 16, std::ssize(starts) * scaled(kPeriod));
    }
    last_resort.observe(episode, 0);
    if (std::optional<Rescue> rescue = last_resort.plan(episode)) {
      executor.adopt(episode, std::move(rescue->plans), rescue->group, sink);
      episode.robots = commit(now);
    }
    Outcome outcome = checked(episode, planner.plan(episode), PlanTiming::exact);
    if (outcome.status != Outcome::Status::failed)
      executor.adopt(episode, std::move(outcome.plans), {}, sink);
  }
  executor.run_until(kForever, sink);
  return driven;
}

}  // namespace kinofleet
