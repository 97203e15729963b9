#include "kinofleet/sim/rescue/progress_watch.hpp"

#include <utility>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// In multiples of the patience: three minutes with the default limits, or one if the run then ends.
constexpr double kStallPatience = 9.4;
constexpr int kPatienceAtTheEnd = 3;

/// A busy robot further ahead than this many cells is no reason to stand still.
constexpr int kLongestQueue = 32;

/// A robot may wait one turn for each other robot with the same goal, and this many more for long actions and
/// halts on its way. Past that it is being overtaken, and its clock runs on.
constexpr int kSpareTurns = 4;

/// A planner that holds a robot back for longer on the way to one goal has stalled it.
constexpr Time kLongestAdmission = 300 * kSecond;

Interval ending_later(Interval first, Interval second) { return second.end > first.end ? second : first; }

bool is_halted(const RobotState& robot) {
  return std::ranges::count(robot.committed, ActionKind::delay, &Action::kind) > 0;
}

}  // namespace

Time patience_for(const World& world) {
  const auto step = [&](bool loaded) {
    return world.fleet().highest(loaded, [](const Kinematics& robot) {
      return robot.longest_move_time(1) + robot.turn_time(kNorth, kEast);
    });
  };
  return 5 * std::max(step(false), step(true));
}

ProgressWatch::ProgressWatch(const World& world, std::size_t robots, Time duration)
    : patience_(patience_for(world)),
      stall_patience_(std::max(120 * kSecond, from_seconds(kStallPatience * to_seconds(patience_)))),
      duration_(duration),
      watches_(robots),
      busy_(world.grid().size()) {}

void ProgressWatch::observe(const Episode& episode, const std::vector<bool>& held) {
  for (int robot = 0; robot < std::ssize(watches_); ++robot) {
    follow(episode, episode.robots[robot], watches_[robot]);
    Leg& leg = watches_[robot].leg;
    if (held.empty() || !held[robot] || leg.goal == kNoCell) continue;
    // Its way begins anew from where it waits.
    const Time held_for = leg.held_for + episode.now - last_episode_;
    if (held_for > kLongestAdmission) continue;
    leg = {.number = leg.number, .goal = leg.goal, .held_for = held_for};
    follow(episode, episode.robots[robot], watches_[robot]);
  }
  for (int robot = 0; robot < std::ssize(watches_); ++robot) look_for_stall(episode, robot);
  last_episode_ = episode.now;
}

void ProgressWatch::follow(const Episode& episode, const RobotState& robot, Watch& watch) {
  if (robot.is_out()) return void(watch.leg = {});
  Interval stay{kForever, kForever};
  for (Action action : robot.committed) {
    if (action.kind == ActionKind::serve) stay = {action.start, action.end};
    // A halt that awaits the end of a growing stay would otherwise look like a new one in each episode.
    if (action.kind == ActionKind::delay && action.start == stay.end) action.start = stay.begin;
    if (action.kind != ActionKind::move && action.kind != ActionKind::turn) note_busy(action);
  }
  if (robot.goals.empty() || robot.goals.front().kind == ActionKind::park) return void(watch.leg = {});

  Leg& leg = watch.leg;
  const std::int64_t number = watch.goals_reached + count_goals(robot.committed);
  if (leg.number != number || leg.goal != robot.goals.front().cell) leg = {number, robot.goals.front().cell};
  if (const int cells = episode.world.grid().cells_apart(robot.start.pose.cell, leg.goal);
      cells < leg.least_crow_flight) {
    leg.least_crow_flight = cells;
    leg.progress = robot.start.since;
    leg.progress_cell = robot.start.pose.cell;
  } else if (is_halted(robot) && leg.progress < episode.now) {
    leg.progress += episode.now - std::max(last_episode_, leg.progress);
  }

  // A stay at a station may have grown since the robot was first seen to be bound to it.
  for (const Action& action : robot.committed) {
    if (action.kind == ActionKind::serve) leg.progress = std::max(leg.progress, action.end);
  }

  if (watch.rest.cell != robot.before.pose.cell || leg.progress > episode.now)
    watch.rest = {robot.before.pose.cell, {robot.before.since}};
  watch.rest.span.end = robot.before.since;
  const auto length = [&](const Rest& rest) {
    return rest.span.end - std::max(rest.span.begin, leg.progress);
  };
  if (leg.longest_rest.cell == kNoCell || length(watch.rest) > length(leg.longest_rest))
    leg.longest_rest = watch.rest;
}

/// Less patience is needed at the end of the run, where a robot has no time left to prove itself.
void ProgressWatch::look_for_stall(const Episode& episode, int robot) {
  Watch& watch = watches_[robot];
  if (watch.stall && !watch.stall->recovered) return;
  const bool is_last = 2 * episode.now - last_episode_ >= duration_;
  const Time at_the_end = std::clamp(duration_ / 2, patience_, kPatienceAtTheEnd * patience_);
  if (is_stuck(episode, robot, stall_patience_) ||
      (is_last && is_stuck(episode, robot, at_the_end) && !watch.leg.is_promised)) {
    watch.stall = stall_of(robot);
  }
}

void ProgressWatch::note_busy(const Action& action) {
  Busy& busy = busy_[action.to.cell];
  const Interval span{action.start, action.end};
  busy.any = ending_later(busy.any, span);
  if (action.kind == ActionKind::delay || action.end - action.start >= patience_ / 2)
    busy.for_long = ending_later(busy.for_long, span);
}

/// Starts the clock again if the robot has been waiting for its turn. It looks along one shortest way.
void ProgressWatch::allow_for_turns(Leg& leg, const Grid& grid, const std::vector<int>& distances,
                                    Cell cell) {
  const auto rivals =
      std::ranges::count(watches_, leg.goal, [](const Watch& other) { return other.leg.goal; }) - 1;
  Interval turn;
  for (int cells = 0; cells < kLongestQueue && cell != leg.goal && distances[cell] != kNoWayThere; ++cells) {
    cell += grid.step(*std::ranges::find_if(
        kHeadings, [&](Heading way) { return leads_nearer(grid, distances, cell, way); }));
    if (leg.turns_waited < rivals + kSpareTurns || busy_[cell].for_long.begin <= leg.turn_began)
      turn = ending_later(turn, busy_[cell].for_long);
    if (leg.turns_waited < rivals && cell == leg.goal) turn = ending_later(turn, busy_[cell].any);
  }
  if (turn.end <= leg.progress) return;
  // A stay that has grown is still one turn, also if others' halts have come and gone meanwhile.
  if (turn.begin > leg.turn_began) ++leg.turns_waited;
  leg.turn_began = std::max(leg.turn_began, turn.begin);
  leg.progress = turn.end;
}

/// A robot that drives round the user's tolls, or round a zone, may move away from its goal for long, and is
/// not stuck.
bool ProgressWatch::gains_on_detour(const Episode& episode, const RobotState& robot, Leg& leg) {
  if (!episode.tolls && !episode.world.fleet().is_slowed()) return false;
  const World& real = episode.world;
  if (std::exchange(tolls_, episode.tolls) != episode.tolls || !tolled_ || tolled_->grid() != real.grid()) {
    tolled_ = std::make_shared<World>(real, real.grid(), tolls_ ? Tolls(real.grid(), *tolls_) : Tolls());
    for (Watch& watch : watches_) watch.leg.least_tolled = kForever;
  }
  const auto table = tolled_->travel_times().to(robot.start.bound_for(leg.goal));
  leg.least_tolled = std::min(leg.least_tolled, table->from_cell(leg.progress_cell));
  return table->from_cell(robot.start.pose.cell) < leg.least_tolled;
}

bool ProgressWatch::is_stuck(const Episode& episode, int id, Time patience) {
  const RobotState& robot = episode.robots[id];
  Leg& leg = watches_[id].leg;
  if (episode.now - leg.progress < patience || is_halted(robot)) return false;

  const Grid& grid = episode.world.grid();
  const Cell here = robot.start.pose.cell;
  const std::vector<int> distances = distances_to(grid, leg.goal, robot.load());
  leg.least_distance = std::min(leg.least_distance, distances[leg.progress_cell]);
  if (distances[here] < leg.least_distance || gains_on_detour(episode, robot, leg)) {
    leg.progress = robot.start.since;
    leg.progress_cell = here;
    return false;
  }
  allow_for_turns(leg, grid, distances, here);
  leg.is_promised =
      count_goals(robot.previous) > 0 ||
      (!robot.previous.empty() && distances[robot.previous.back().to.cell] < leg.least_distance);
  return episode.now - leg.progress >= patience;
}

void ProgressWatch::goal_reached(int robot, const Action& action) {
  Watch& watch = watches_[robot];
  ++watch.goals_reached;
  note_busy(action);
  if (watch.stall) watch.stall->recovered = true;
}

Stall ProgressWatch::stall_of(int robot) const {
  const Rest& rest = watches_[robot].leg.longest_rest;
  return {robot, rest.cell, rest.span.begin};
}

std::vector<Stall> ProgressWatch::stalls() const {
  std::vector<Stall> stalls;
  for (int robot = 0; const Watch& watch : watches_) {
    const bool is_stalled = watch.stall && !watch.stall->recovered;
    if (watch.leg.impasse && watch.leg.number == watch.goals_reached) {
      stalls.push_back(is_stalled ? *watch.stall : stall_of(robot));
      stalls.back().impasse = watch.leg.impasse;
    } else if (watch.stall) {
      stalls.push_back(*watch.stall);
    }
    ++robot;
  }
  return stalls;
}

}  // namespace kinofleet
