#include "kinofleet/planners/pibt/pibt.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, and fitted on no benchmark of record.

/// A robot waits rather than take a way that is this many steps longer.
constexpr int kPatienceSteps = 4;

/// Robots keep entering a passage until one at its far end has waited this many steps longer than they have.
/// Changing direction after every robot would leave it empty for most of the time.
constexpr int kConvoySteps = 30;

// What makes a robot shun a cell, in steps. Each outweighs any detour, and those before it.
constexpr int kRedLight = 500;
constexpr int kIntoDeadEnd = 1000;
constexpr int kInPushersWay = 2000;

}  // namespace

void Pibt::survey(const Grid& grid) {
  surveyed_ = grid;
  passages_.emplace(grid);
  dead_ends_ = peel_dead_ends(grid, true);
  // A floor without a loop is all dead ends. Robots can pass only at a junction, so one is made the way out.
  Cell root = kNoCell;
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (!grid.is_passable(cell, true)) continue;
    if (dead_ends_[cell] == kNoDeadEnd) return;
    const auto ways =
        std::ranges::count_if(kHeadings, [&](Heading way) { return can_step(grid, cell, way, {true}); });
    if (ways > 2 && (root < 0 || dead_ends_[cell] > dead_ends_[root])) root = cell;
  }
  if (root < 0) return;
  const std::vector<int> distances = distances_to(grid, root, {true});
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (distances[cell] != kNoWayThere) dead_ends_[cell] = kNoDeadEnd - distances[cell];
  }
}

const TravelTable& Pibt::table_of(const Robot& robot) const {
  const Leg& leg = robot.itinerary->legs[robot.stage];
  if (!leg.table && !robot.late_table)
    robot.late_table = world_->travel_times().to(robot.standing.bound_for(leg.goal.cell));
  return leg.table ? *leg.table : *robot.late_table;
}

/// The cell that the robot would drive to next from there if it were alone; that of `pose` if it would stay.
Cell Pibt::wish_from(const Robot& robot, Pose pose) const {
  if (robot.stage == robot.itinerary->last_stage() ||
      robot.itinerary->legs[robot.stage].goal.cell == pose.cell)
    return pose.cell;
  const Kinematics& kinematics = world_->kinematics(robot.standing);
  const auto time = [&](Heading way) {
    return kinematics.turn_time(pose.heading, way) + table_of(robot).moving_from({pose.cell, way});
  };
  const Heading best = std::ranges::min(kHeadings, {}, time);
  return time(best) < kForever ? world_->grid().next(pose.cell, best) : pose.cell;
}

void Pibt::note_wishes() {
  passages_->clear();
  for (const Robot& robot : robots_) {
    if (robot.goal == kNoCell && robot.standing.since <= now_ && !robot.evicted)
      continue;  // It can be pushed.
    const Pose pose = robot.standing.pose;
    const Cell next = wish_from(robot, pose);
    passages_->note_wish(pose.cell, next, robot.goal_since);
    if (next == pose.cell || !passages_->is_mouth(next) || passages_->contains(pose.cell)) continue;
    const Heading heading = world_->grid().heading_to(pose.cell, next);
    passages_->note_wish(next, wish_from(robot, {next, heading}), robot.goal_since);
  }
}

void Pibt::begin(const Episode& episode, std::span<const Itinerary> itineraries) {
  world_ = &episode.world;
  step_ = world_->fleet().quickest_cell();
  random_ = Random(episode.seed, Stream::planner, episode.now);
  if (surveyed_ != world_->grid()) survey(world_->grid());
  occupants_.assign(world_->grid().size(), kNobody);
  claimants_ = occupants_;
  robots_.resize(episode.robots.size());
  for (int id = 0; id < std::ssize(robots_); ++id) {
    Robot& robot = robots_[id];
    robot.itinerary = &itineraries[id];
    robot.standing = robot.itinerary->start;
    robot.stage = 0;
    occupants_[robot.standing.pose.cell] = id;
    robot.evicted = robot.was_evicted =
        robot.was_evicted && way_out(robot, robot.standing.pose.cell) != kNoDeadEnd;
    const std::vector<Leg>& legs = robot.itinerary->legs;
    const Cell goal = legs.empty() || legs[0].goal.kind == ActionKind::park ? kNoCell : legs[0].goal.cell;
    if (std::exchange(robot.goal, goal) != goal || goal == kNoCell)
      robot.goal_since = goal == kNoCell ? kForever : episode.now;
  }
  by_age_.resize(robots_.size());
  std::iota(by_age_.begin(), by_age_.end(), 0);
  // One that is on its way to park comes before those that rest, or it could not push them.
  std::ranges::stable_sort(by_age_, {}, [&](int id) {
    return std::pair(robots_[id].goal_since, robots_[id].itinerary->legs.empty() || robots_[id].is_parked());
  });
}

/// As `peel_dead_ends`. For a loaded robot, its storage cell is a dead end too.
int Pibt::way_out(const Robot& robot, Cell cell) const {
  return world_->grid().is_passable(cell, robot.standing.loaded) ? dead_ends_[cell] : 0;
}

/// The time to go if the robot's next move is this way.
Time Pibt::cost_ahead(const Robot& robot, Heading heading) const {
  const Pose pose = robot.standing.pose;
  const Time turn = world_->kinematics(robot.standing).turn_time(pose.heading, heading);
  if (robot.evicted)
    return way_out(robot, world_->grid().next(pose.cell, heading)) > way_out(robot, pose.cell) ? -kForever
                                                                                               : turn;
  if (robot.stage == robot.itinerary->last_stage()) return turn + 2 * step_;
  return turn + table_of(robot).moving_from({pose.cell, heading});
}

bool Pibt::is_leaving_dead_end(const Robot& robot) const {
  const Grid& grid = world_->grid();
  const Cell cell = robot.standing.pose.cell;
  if (way_out(robot, cell) == kNoDeadEnd) return false;
  if (robot.evicted) return true;
  if (robot.stage == robot.itinerary->last_stage() || robot.is_parked()) return false;
  return std::ranges::any_of(kHeadings, [&](Heading way) {
    const Cell next = grid.next(cell, way);
    return grid.free_ahead(cell, way) > 0 && way_out(robot, next) > way_out(robot, cell) &&
           table_of(robot).moving_from({cell, way}) == table_of(robot).from_cell(cell);
  });
}

/// The longest on its way goes first. But robots that cannot give way go before all: those that want out of a
/// dead end, and then those in a passage.
void Pibt::order_robots() {
  order_ = by_age_;
  const auto others =
      std::ranges::stable_partition(order_, [&](int id) { return is_leaving_dead_end(robots_[id]); });
  std::ranges::stable_sort(order_.begin(), others.begin(), {},
                           [&](int id) { return way_out(robots_[id], robots_[id].standing.pose.cell); });
  std::ranges::stable_partition(others, [&](int id) {
    return robots_[id].goal != kNoCell && passages_->contains(robots_[id].standing.pose.cell);
  });
}

/// Robots wait two cells short of a passage where they can, which leaves its mouth free for those coming out.
bool Pibt::meets_red_light(const Robot& robot, Pose next) const {
  const Cell here = robot.standing.pose.cell;
  const Time since = robot.goal_since - kConvoySteps * step_;
  if (passages_->contains(here)) return false;
  return passages_->is_closed(here, next.cell, since) ||
         (passages_->is_mouth(next.cell) && passages_->is_closed(next.cell, wish_from(robot, next), since));
}

/// Robots swap at a junction: the one that is pushed takes the branch that the pusher does not want.
Time Pibt::reluctance(const Robot& robot, Pose next, const Robot* pusher) const {
  const Pose pose = robot.standing.pose;
  int steps = meets_red_light(robot, next) ? kRedLight : 0;
  if (pusher == nullptr) return steps * step_;
  if (dead_ends_[next.cell] < dead_ends_[pose.cell]) steps += kIntoDeadEnd;
  if (passages_->contains(next.cell) || dead_ends_[next.cell] != kNoDeadEnd) {
    const Pose taken{pose.cell, world_->grid().heading_to(pusher->standing.pose.cell, pose.cell)};
    if (next.cell == wish_from(*pusher, taken) && next.cell != wish_from(robot, pose)) steps += kInPushersWay;
  }
  return steps * step_;
}

/// Staying, and a move each way; the cheapest first.
std::array<Pibt::Option, 5> Pibt::list_options(const Robot& robot, const Robot* pusher) {
  std::array<Option, 5> options;
  const Grid& grid = world_->grid();
  const Pose pose = robot.standing.pose;
  const bool has_goal = robot.stage < robot.itinerary->last_stage() && !robot.is_parked();
  const bool stays = robot.is_parked() && pusher == nullptr && !robot.evicted;
  int count = 0;
  options[count++] = {has_goal ? table_of(robot).from(pose) + kPatienceSteps * step_ : 0, pose};
  for (const Heading heading : kHeadings) {
    const Cell next = grid.next(pose.cell, heading);
    if (grid.free_ahead(pose.cell, heading) == 0 || !robot.itinerary->may_enter(grid, robot.stage, next))
      continue;
    // A robot that is out for good can make a trap of a one-way lane.
    if (grid.has_closed_ways() && cost_ahead(robot, heading) >= kForever) continue;
    const bool must_push = occupants_[next] != kNobody && robots_[occupants_[next]].turn == Turn::not_yet;
    const Time jitter = static_cast<Time>(random_() % 256) * step_ / 1024;
    if (stays) continue;
    options[count++] = {cost_ahead(robot, heading) + reluctance(robot, {next, heading}, pusher) + jitter +
                            (must_push ? step_ : 0),
                        {next, heading}};
  }
  std::ranges::sort(options, {}, [](const Option& option) { return std::pair(option.cost, option.to.cell); });
  return options;
}

/// Returns whether the robot leaves its cell.
bool Pibt::choose(int id, const Robot* pusher) {
  const bool pushed = pusher != nullptr;
  Robot& robot = robots_[id];
  const Cell here = robot.standing.pose.cell;
  ++choices_;
  robot.turn = Turn::choosing;
  robot.next = robot.standing.pose;
  for (const auto& [cost, to] : list_options(robot, pusher)) {
    if (cost == kImpossible || (to.cell == here && !pushed)) break;
    const int other = occupants_[to.cell];
    if (claimants_[to.cell] != kNobody || (other != kNobody && robots_[other].turn == Turn::choosing))
      continue;
    claimants_[to.cell] = id;
    if (other == kNobody || robots_[other].turn == Turn::chosen || choose(other, &robot)) {
      robot.next = to;
      break;
    }
    if (!pushed && robot.goal != kNoCell && robots_[other].goal == kNoCell)
      robots_[other].evicted = robots_[other].was_evicted = true;
  }
  claimants_[robot.next.cell] = id;
  robot.turn = Turn::chosen;
  chosen_.push_back(id);
  return robot.next.cell != here;
}

void Pibt::take_step(std::vector<Plan>& plans) {
  for (const int id : chosen_) {
    Robot& robot = robots_[id];
    const Pose pose = robot.standing.pose;
    if (robot.next.cell == pose.cell) continue;
    if (robot.next.heading != pose.heading) {
      plans[id].push_back({ActionKind::turn, now_, now_, {pose.cell, robot.next.heading}});
      robot.standing.pose.heading = robot.next.heading;
      continue;  // The turn takes this step, and those behind it wait.
    }
    if (occupants_[robot.next.cell] != kNobody) continue;
    plans[id].push_back({ActionKind::move, now_, now_ + step_, robot.next});
    occupants_[robot.next.cell] = std::exchange(occupants_[pose.cell], kNobody);
    robot.standing.pose = robot.next;
  }
  for (const Robot& robot : robots_) claimants_[robot.next.cell] = kNobody;
}

std::vector<Plan> Pibt::plan(const Episode& episode, std::span<const Itinerary> itineraries) {
  begin(episode, itineraries);
  std::vector<Plan> plans(robots_.size());
  for (now_ = episode.now; now_ < episode.horizon; now_ += step_) {
    chosen_.clear();
    for (int id = 0; id < std::ssize(robots_); ++id) {
      Robot& robot = robots_[id];
      const Goal* goal = robot.itinerary->goal_action_at(robot.stage, robot.standing.pose.cell);
      if (goal != nullptr && robot.standing.since <= now_) {
        robot.standing = robot.standing.after(
            plans[id].emplace_back(Action{goal->kind, now_, now_ + goal->duration, robot.standing.pose}));
        ++robot.stage;
      }
      robot.evicted =
          robot.evicted && way_out(robot, robot.standing.pose.cell) != kNoDeadEnd && robot.goal == kNoCell;
      robot.next = robot.standing.pose;
      robot.turn = robot.standing.since > now_ ? Turn::chosen : Turn::not_yet;
      if (robot.turn == Turn::chosen) claimants_[robot.next.cell] = id;
    }
    note_wishes();
    order_robots();
    for (const int id : order_) {
      if (robots_[id].turn == Turn::not_yet) choose(id, nullptr);
    }
    take_step(plans);
  }
  for (Robot& robot : robots_) robot.late_table.reset();
  return plans;
}

}  // namespace kinofleet
