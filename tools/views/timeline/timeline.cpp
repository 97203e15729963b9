#include "kinofleet/tools/views/timeline/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/core.h>

namespace kinofleet {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

TraceAction never() {
  TraceAction action;
  action.start = action.end = kNever;
  return action;
}

}  // namespace

Timeline::Timeline(std::istream& in, const std::string& name) {
  TraceReader reader(in, name);
  header_ = reader.header();
  if (header_.picking) orders_.emplace();
  std::ranges::sort(header_.replenishment);
  for (const TraceHeader::Robot& robot : header_.robots)
    tracks_.push_back({{{never(), robot.at, robot.heading, -1, robot.charge}}, {}});
  for (const Point cell : header_.shelves) shelves_.push_back({{-kNever, cell}});
  while (auto action = reader.next()) {
    const std::vector<Segment>& earlier = tracks_[action->robot].segments;
    if (action->end < action->start ||
        (earlier.size() > 1 && action->end < earlier.end()[-2].action.end - 1e-3)) {
      throw InputError(fmt::format("{}:{}: robot {}'s actions are not in time order", name,
                                   reader.line_number(), action->robot));
    }
    add(std::move(*action));
  }
  if (orders_)
    orders_->add_goods(reader.take_goods(), header_.picking.value_or(TraceHeader::Picking()).merge);
  closures_ = reader.closures();
  cut_short_ = !reader.end();
  // A one-shot trace has no goal actions, and ends when the last robot arrives.
  if (const auto& end = reader.end(); end && goal_times_.empty() && std::abs(end->time - duration_) < 1e-3) {
    for (Track& track : tracks_)
      track.goals.push_back(
          {ActionKind::park, track.segments.back().from, track.segments.back().since, kNever});
  }
  if (const auto& end = reader.end()) duration_ = std::max(0.0, end->time);
  std::ranges::sort(goal_times_);
  std::ranges::sort(header_.parking);
  for (auto& changes : shelves_) std::ranges::stable_sort(changes, {}, &ShelfChange::time);
}

double Timeline::open_seconds(Point station, double time) const {
  double open = time;
  for (const TraceClosure& closure : closures_) {
    if (closure.is_station && closure.first == station)
      open -= std::max(0.0, std::min(time, closure.end) - closure.start);
  }
  return open;
}

void Timeline::add(TraceAction action) {
  Track& track = tracks_[action.robot];
  Segment after = track.segments.back();
  if (orders_ && action.kind == ActionKind::move)
    orders_->add_move(action.end, header_.metres_between(after.from, action.to));
  if (orders_ && action.kind == ActionKind::serve &&
      !std::ranges::binary_search(header_.replenishment, after.from))
    orders_->add_arrival(action.start);
  if (action.kind == ActionKind::move) after.from = action.to;
  if (action.kind == ActionKind::turn) after.facing = action.heading;
  if (action.kind == ActionKind::attach) {
    after.shelf = action.shelf;
    shelves_[action.shelf].push_back({action.start, std::nullopt});
  }
  if (action.kind == ActionKind::detach && after.shelf >= 0) {
    shelves_[after.shelf].push_back({action.end, after.from});
    after.shelf = -1;
  }
  if (is_goal_action(action.kind)) {
    track.goals.push_back({action.kind, after.from, action.start, action.end});
    goal_times_.push_back(action.end);
  }
  has_halts_ = has_halts_ || action.kind == ActionKind::delay;
  duration_ = std::max(duration_, action.end);
  after.since = action.end;
  const int robot = action.robot;
  track.segments.back().action = std::move(action);
  after.level = level_at(robot, track.segments.back(), after.since);
  track.segments.push_back(std::move(after));
}

double Timeline::level_at(int robot, const Segment& segment, double time) const {
  if (!header_.has_batteries) return 0;
  const Battery& battery = header_.robots[robot].battery;
  const double joules =
      battery.standing * (std::min(time, segment.action.start) - segment.since) +
      battery.draw(segment.action.kind, segment.shelf >= 0) * std::max(0.0, time - segment.action.start);
  return std::clamp(segment.level - joules / 3600, 0.0, battery.capacity);
}

std::vector<Timeline::Segment>::const_iterator Timeline::Track::at(double time) const {
  return std::ranges::upper_bound(segments, time, {},
                                  [](const Segment& segment) { return segment.action.end; });
}

std::span<const Timeline::Segment> Timeline::segments(int robot, double from, double to) const {
  const Track& track = tracks_[robot];
  const auto first = track.at(from);
  return {first, std::find_if(first, track.segments.end() - 1, [&](const Segment& each) {
                   return each.action.start >= to;
                 }) + 1};
}

RobotMoment Timeline::robot_at(int robot, double time) const {
  const Segment& segment = *tracks_[robot].at(time);
  const auto& [action, from, facing, shelf, level, since] = segment;
  RobotMoment moment{centre_of(from), 90.0 * static_cast<int>(facing), 0, Activity::waiting, shelf, 1};
  moment.kind = header_.robots[robot].kind;
  if (header_.has_batteries)
    moment.level = level_at(robot, segment, time) / header_.robots[robot].battery.capacity;
  if (time < action.start) {
    // Elsewhere, a trace cannot tell a robot with no work from one that is stuck.
    const bool may_be_done = goal_times_.empty() || std::ranges::binary_search(header_.parking, from);
    constexpr double kLongRest = 60;
    const bool rests = action.start == kNever || (!goal_times_.empty() && action.start - since > kLongRest);
    if (rests && shelf < 0 && may_be_done) moment.activity = Activity::idle;
    if (action.start == kNever && moment.level.value_or(1) < 1e-6) moment.activity = Activity::halted;
    return moment;
  }
  const double done = (time - action.start) / (action.end - action.start);
  if (action.profile) {
    const double length = header_.metres_between(from, action.to);
    const double share = length > 0 ? action.profile->position(time - action.start) / length : 0;
    moment.place = {from.x + share * (action.to.x - from.x), from.y + share * (action.to.y - from.y)};
    moment.speed = action.profile->speed(time - action.start);
    moment.activity = moment.speed < 1e-9 && done > 0 ? Activity::waiting : Activity::driving;
  } else if (action.kind == ActionKind::turn) {
    const int quarters = quarters_between(facing, action.heading);
    moment.angle += 90 * (quarters == 3 ? -1 : quarters) * done * done * (3 - 2 * done);
    moment.activity = Activity::turning;
  } else if (action.kind == ActionKind::charge) {
    moment.activity = Activity::charging;
  } else {
    moment.activity = action.kind == ActionKind::delay ? Activity::halted : Activity::at_goal;
  }
  if (action.kind == ActionKind::attach) moment.shelf = action.shelf;
  if (action.kind == ActionKind::attach) moment.lift = done;
  if (action.kind == ActionKind::detach) moment.lift = 1 - done;
  return moment;
}

std::optional<Point> Timeline::shelf_at(int shelf, double time) const {
  return std::ranges::upper_bound(shelves_[shelf], time, {}, &ShelfChange::time)[-1].cell;
}

std::span<const GoalAhead> Timeline::goals_ahead(int robot, double time) const {
  const std::vector<GoalAhead>& goals = tracks_[robot].goals;
  return {std::ranges::upper_bound(goals, time, {}, &GoalAhead::end), goals.end()};
}

std::vector<Point> Timeline::route_ahead(int robot, double time, double seconds) const {
  std::vector<Point> route;
  for (auto next = tracks_[robot].at(time);
       next->action.start < time + seconds && !is_goal_action(next->action.kind); ++next) {
    if (next->action.kind == ActionKind::move) route.push_back(next->action.to);
  }
  return route;
}

std::map<Point, double> Timeline::waiting(double from, double to) const {
  std::map<Point, double> seconds;
  for (const Track& track : tracks_) {
    double since = std::max(from, 0.0);
    for (auto next = track.at(since); since < to; ++next) {
      if (next->action.start > since + 1e-3 && !std::ranges::binary_search(header_.parking, next->from))
        seconds[next->from] += std::min(next->action.start, to) - since;
      since = next->action.end;
    }
  }
  return seconds;
}

Flow Timeline::flow(double from, double to) const {
  Flow counts;
  for (const Track& track : tracks_) {
    for (auto next = track.at(from); next->action.end <= to; ++next) {
      if (next->action.kind != ActionKind::move) continue;
      for (Point cell = next->from; cell != next->action.to && header_.is_floor(cell);
           cell = cell.ahead(next->facing))
        ++counts[cell][next->facing];
    }
  }
  return counts;
}

std::size_t Timeline::goals_until(double time) const {
  return std::ranges::upper_bound(goal_times_, std::min(time, duration_) + 1e-9) - goal_times_.begin();
}

double Timeline::throughput(double time, double span) const {
  return static_cast<double>(goals_until(time) - goals_until(time - span)) / span;
}

}  // namespace kinofleet
