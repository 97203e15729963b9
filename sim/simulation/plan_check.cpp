#include "kinofleet/sim/simulation/plan_check.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/sim/execution/dependency_executor.hpp"
#include "kinofleet/sim/model/by_cell.hpp"
#include "kinofleet/sim/system/abort.hpp"
#include "kinofleet/sim/system/invariant.hpp"

namespace kinofleet {
namespace {

using Fault = std::optional<std::string>;

/// Metres, m/s and m/s²: room for a solver's rounding, and a tenth of what a trace may be off.
constexpr double kProfileTolerance = 1e-4;

/// Follows one robot through its plan.
class PlanWalk {
 public:
  PlanWalk(const World& world, const RobotState& robot, PlanTiming timing)
      : world_(world),
        robot_(robot.start),
        goals_(robot.goals),
        load_(robot.load()),
        timed_(timing == PlanTiming::exact) {
    if (!timed_) robot_.since = 0;
  }

  Fault take(const Action& action) {
    if (action.start < robot_.since) {
      return fmt::format("it starts at {} s, before the robot is free at {} s", to_seconds(action.start),
                         to_seconds(robot_.since));
    }
    if (action.end < action.start || action.end >= kForever) return "it has no valid end time";
    if (action.to.cell < 0 || action.to.cell >= world_.grid().size() || action.to.heading > kWest) {
      return "it ends off the map";
    }
    Fault fault = action.kind == ActionKind::move   ? check_move(action)
                  : action.kind == ActionKind::turn ? check_turn(action)
                                                    : take_goal(action);
    robot_ = robot_.after(action);
    return fault;
  }

 private:
  [[nodiscard]] Fault check_move(const Action& move) const {
    const Grid& grid = world_.grid();
    const auto [from, heading] = robot_.pose;
    const int cells = move_length(grid, from, move);
    if (move.to.heading != heading || cells < 1 || grid.next(from, heading, cells) != move.to.cell) {
      return fmt::format("{} is not straight ahead of {}", grid.name(move.to.cell), grid.name(from));
    }
    if (const int free = grid.free_ahead(from, heading); cells > free) {
      const Cell last = grid.next(from, heading, free);
      if (grid.has_closed_ways() && grid.is_passable(grid.next(last, heading), false))
        return fmt::format("the way {} from {} is closed", heading_letter(heading), grid.name(last));
      return fmt::format("a wall lies between {} and {}", grid.name(from), grid.name(move.to.cell));
    }
    for (int index = 1; robot_.loaded && index <= cells; ++index) {
      const Cell cell = grid.next(from, heading, index);
      if (cell != load_.shelf_cell && !grid.is_passable(cell, true)) {
        return fmt::format("it carries a shelf into the storage cell {}", grid.name(cell));
      }
    }
    const Kinematics& kinematics = world_.moves_from(robot_);
    if (!move.profile) return check_duration(move, kinematics.move_time(cells));
    if (Fault fault =
            move.profile->fault(cells * kinematics.cell_size(), kinematics.limits(), kProfileTolerance)) {
      return fault;
    }
    for (double begin = 0; const auto [end, allowed] : kinematics.stretches()) {
      if (move.profile->top_speed(std::exchange(begin, end), end) > allowed + kProfileTolerance)
        return fmt::format("it is faster than the {} m/s of a zone", allowed);
    }
    return check_duration(move, round_up(move.profile->duration()));
  }

  [[nodiscard]] Fault check_turn(const Action& turn) const {
    if (turn.to.cell != robot_.pose.cell) return "a turn cannot change the cell";
    const Kinematics& kinematics = world_.kinematics(robot_);
    if (turn.to.heading == opposite(robot_.pose.heading) && kinematics.splits_half_turns()) {
      return check_duration(turn, round_up(kinematics.limits().turn_180));
    }
    return check_duration(turn, kinematics.turn_time(robot_.pose.heading, turn.to.heading));
  }

  Fault take_goal(const Action& action) {
    if (!is_goal_action(action.kind)) return "this kind of action cannot be planned";
    if (goals_.empty() || goals_.front().kind != action.kind || goals_.front().cell != robot_.pose.cell ||
        action.to != robot_.pose) {
      return fmt::format("the robot's next goal is not this action at {}",
                         world_.grid().name(robot_.pose.cell));
    }
    load_ = load_.after(goals_);
    const Time duration = goals_.front().duration;
    goals_ = goals_.subspan(1);
    return check_duration(action, duration);
  }

  [[nodiscard]] Fault check_duration(const Action& action, Time least) const {
    if (!timed_ || action.end - action.start >= least) return std::nullopt;
    return fmt::format("it is given {} s but takes {} s", to_seconds(action.end - action.start),
                       to_seconds(least));
  }

  const World& world_;
  Standing robot_;
  std::span<const Goal> goals_;
  Load load_;
  bool timed_;
};

/// Any other action that starts so early is refused by the walk.
void accept_revision(const Grid& grid, RobotState& robot, const Action& first) {
  if (!robot.may_revise_last_move() || first.kind != ActionKind::move || first.profile ||
      first.start != robot.committed.back().start)
    return;
  RobotState reopened = robot;
  reopened.reopen_last_move();
  if (first.to.heading == reopened.start.pose.heading && first.to.cell >= 0 &&
      move_length(grid, reopened.start.pose.cell, first) >= robot.shortest_revision) {
    robot = std::move(reopened);
  }
}

struct Stay {
  Interval interval;
  Cell cell;
  int robot;
};

/// The time before which a robot with this plan is in the cells that it would be in with its previous one.
Time same_until(const RobotState& robot, const Plan& plan) {
  const auto [changed, old] = std::ranges::mismatch(plan, robot.previous);
  return std::min(changed == plan.end() ? kForever : changed->start,
                  old == robot.previous.end() ? kForever : old->start);
}

/// Ordered by cell, then by time.
std::vector<Stay> sorted_stays(const Episode& episode, std::span<const Plan> plans, Collisions which) {
  std::vector<Stay> stays;
  stays.reserve(64 * plans.size());
  std::vector<bool> has_changed(episode.world.grid().size(), which == Collisions::all);
  Plan actions;
  for (int robot = 0; robot < std::ssize(plans); ++robot) {
    const Time changes_at = same_until(episode.robots[robot], plans[robot]);
    actions = episode.robots[robot].committed;
    actions.insert(actions.end(), plans[robot].begin(), plans[robot].end());
    for_each_stay(episode.world, episode.robots[robot].before, actions, [&](Cell cell, Interval interval) {
      if (interval.end <= episode.now) return;  // It was checked before it happened.
      stays.push_back({interval, cell, robot});
      if (changes_at < kForever && interval.end >= changes_at) has_changed[cell] = true;
    });
  }
  std::erase_if(stays, [&](const Stay& stay) { return !has_changed[stay.cell]; });
  keep_shared_cells(episode.world.grid(), stays);
  return sorted_by_cell(episode.world.grid(), stays,
                        [](const Stay& a, const Stay& b) { return a.interval.begin < b.interval.begin; });
}

Fault find_collision(const Episode& episode, std::span<const Plan> plans, Collisions which) {
  const std::vector<Stay> stays = sorted_stays(episode, plans, which);
  // Predicted times are off by rounding; with a margin it is the order that keeps robots apart.
  const Time slack = episode.world.kinematics(false).has_braking_margin() ? kSecond / 1000 : 0;
  const auto first = std::ranges::adjacent_find(stays, [&](const Stay& a, const Stay& b) {
    return a.cell == b.cell && a.robot != b.robot && b.interval.begin < a.interval.end - slack;
  });
  if (first == stays.end()) return std::nullopt;
  return fmt::format("robots {} and {} would collide in {} at {} s", first[0].robot, first[1].robot,
                     episode.world.grid().name(first->cell), to_seconds(first[1].interval.begin));
}

}  // namespace

Fault find_fault_alone(const Episode& episode, int robot, const Plan& plan, PlanTiming timing) {
  PlanWalk walk(episode.world, episode.robots[robot], timing);
  for (std::size_t index = 0; index < plan.size(); ++index) {
    if (const Fault fault = walk.take(plan[index]))
      return fmt::format("robot {}, action {}: {}", robot, index, *fault);
  }
  return std::nullopt;
}

Fault find_plan_fault(const Episode& episode, std::span<const Plan> plans, PlanTiming timing,
                      Collisions which) {
  if (plans.size() != episode.robots.size()) {
    return fmt::format("there are {} plans for {} robots", plans.size(), episode.robots.size());
  }
  for (int robot = 0; robot < std::ssize(plans); ++robot) {
    if (Fault fault = find_fault_alone(episode, robot, plans[robot], timing)) return fault;
  }
  if (timing == PlanTiming::order_only) return std::nullopt;
  Fault collision = find_collision(episode, plans, which);
  if (slow_assertions_are_on())
    assert_invariant(collision || !find_collision(episode, plans, Collisions::all),
                     "the quick check misses no collision");
  return collision;
}

Outcome driven(const Episode& episode, std::vector<Plan> plans) {
  std::vector<Pose> starts(plans.size());
  std::ranges::transform(episode.robots, starts.begin(),
                         [](const RobotState& robot) { return robot.start.pose; });
  std::vector<Plan> done(plans.size());
  ActionSink sink([&](int robot, const Standing&, const Action& action) { done[robot].push_back(action); });
  DependencyExecutor executor(episode.world, starts, PlanTiming::order_only);
  executor.commit(0, sink);
  if (const auto fault = executor.adopt(episode, std::move(plans), {}, sink))
    return Outcome::failure("invalid plan: " + *fault);
  executor.run_until(kForever, sink);
  return {Outcome::Status::planned, std::move(done)};
}

std::vector<Plan> previous_plans(const Episode& episode) {
  std::vector<Plan> plans(episode.robots.size());
  std::ranges::transform(episode.robots, plans.begin(), &RobotState::previous);
  return plans;
}

void assert_previous_plans_are_safe(const Episode& episode, PlanTiming timing) {
  if (timing == PlanTiming::order_only) return;  // The dependency graph refuses all others as it links them.
  assert_invariant(!find_collision(episode, previous_plans(episode), Collisions::all),
                   "previous plans are free of collisions");
}

Outcome call_planner(Planner& planner, const Episode& episode) {
  try {
    return planner.plan(episode);
  } catch (const std::bad_alloc&) {
    throw;  // The machine's fault: a figure from this run would wrong the planner.
  } catch (const RunAborted&) {
    throw;
  } catch (const OutOfTime& error) {
    return Outcome::failure(error.what());
  } catch (const std::exception& error) {
    return Outcome::failure(fmt::format("the planner threw an exception: {}", error.what()));
  } catch (...) {
    return Outcome::failure("the planner threw something that is not an exception");
  }
}

Outcome checked(Episode& episode, Outcome outcome, PlanTiming timing, Collisions which) {
  if (outcome.status == Outcome::Status::failed) return outcome;
  for (std::size_t id = 0; id < std::min(outcome.plans.size(), episode.robots.size()); ++id) {
    if (!outcome.plans[id].empty())
      accept_revision(episode.world.grid(), episode.robots[id], outcome.plans[id].front());
  }
  constexpr std::size_t kLongestWhy = 40;
  const auto is_too_long = [](const std::string& why) { return why.size() > kLongestWhy; };
  if ((!outcome.why.empty() && outcome.why.size() != episode.robots.size()) ||
      std::ranges::any_of(outcome.why, is_too_long))
    return Outcome::failure(fmt::format(
        R"(invalid plan: "why" must have a name of at most {} bytes for each robot)", kLongestWhy));
  const Fault fault = find_plan_fault(episode, outcome.plans, timing, which);
  return fault ? Outcome::failure("invalid plan: " + *fault) : std::move(outcome);
}

}  // namespace kinofleet
