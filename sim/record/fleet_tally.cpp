#include "kinofleet/sim/record/fleet_tally.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace kinofleet {

FleetTally::FleetTally(const World& world, const Calendar& calendar, std::size_t robot_count, Interval span,
                       Time warm_up)
    : goals_by_bin(kBins),
      robots(robot_count),
      waiting_by_cell(world.grid().size()),
      flow(span.begin == 0 ? world.grid().size() : 0),
      world_(&world),
      calendar_(&calendar),
      span_(span),
      latest_(robot_count, {span.begin}) {
  for (const Cell cell : world.grid().cells_of(Terrain::station)) stations[cell] = {};
  if (warm_up > 0) after_warm_up_.emplace_back(world, calendar, robot_count, Interval{warm_up, span.end});
}

void FleetTally::add_wait(const Wait& wait) {
  for (FleetTally& later : after_warm_up_) later.add_wait(wait);
  const Time waited = within(wait.span.end) - within(wait.span.begin);
  if (waited == 0) return;
  robots[wait.robot].waiting += waited;
  (wait.is_idle ? robots[wait.robot].idle : waiting_by_cell[wait.cell]) += waited;
  waiting_by_reason[std::string(wait.why)] += waited;
  if (const auto station = latest_[wait.robot].station_ahead) stations[*station].queueing += waited;
}

void FleetTally::add_move(Robot& record, const Standing& before, const Action& move) {
  const Time length = within(move.end) - within(move.start);
  const double metres =
      world_->course(before, move).metres() * to_seconds(length) / to_seconds(move.end - move.start);
  record.driving += length;
  metres_driven += metres;
  cruising += metres / world_->kinematics(before).limits().max_speed;
  if (!counts(move.end)) return;
  ++stops;
  const Heading way = before.pose.heading;
  for (Cell cell = before.pose.cell; !flow.empty() && cell != move.to.cell;
       cell = world_->grid().next(cell, way))
    ++flow[cell][way];
}

void FleetTally::add_action(int robot, const Standing& before, const Action& action) {
  for (FleetTally& later : after_warm_up_) later.add_action(robot, before, action);
  Robot& record = robots[robot];
  const Time length = within(action.end) - within(action.start);
  if (action.kind == ActionKind::move) add_move(record, before, action);
  if (action.kind == ActionKind::turn) {
    record.turning += length;
    turns += counts(action.end) ? 1 : 0;
  }
  if (action.kind == ActionKind::charge) {
    record.charging += length;
    charging_by_cell[action.to.cell] += length;
  }
  if (action.kind == ActionKind::delay) {
    record.halted += length;
    ++halts;
  }
  if (!is_goal_action(action.kind)) return;

  record.at_goals += length;
  if (action.kind == ActionKind::serve)
    stations[action.to.cell].busy +=
        calendar_->breaks_of(action.to.cell).open_time({within(action.start), within(action.end)});
  if (!counts(action.end)) return;
  ++goals;
  ++record.goals;
  goal_ends_.push_back(action.end);
  if (action.kind == ActionKind::serve) ++stations[action.to.cell].served;
  record.longest_without_goal = std::max(record.longest_without_goal, action.end - latest_[robot].goal);
  latest_[robot].goal = action.end;
}

void FleetTally::add_task(Time taken, Time since_release, Time end) {
  for (FleetTally& later : after_warm_up_) later.add_task(taken, since_release, end);
  if (!counts(end)) return;
  task_times.push_back(taken);
  task_times_from_release.push_back(since_release);
}

void FleetTally::note_station_ahead(int robot, std::optional<Cell> station) {
  for (FleetTally& later : after_warm_up_) later.note_station_ahead(robot, station);
  latest_[robot].station_ahead = station;
}

void FleetTally::end_at(Time end) {
  for (FleetTally& later : after_warm_up_) later.end_at(end);
  span_.end = end;
}

void FleetTally::finish() {
  for (FleetTally& later : after_warm_up_) later.finish();
  for (const Time end : std::exchange(goal_ends_, {}))
    ++goals_by_bin[std::max<Time>(0, (end - span_.begin) * kBins - 1) / (span_.end - span_.begin)];
  for (int robot = 0; robot < std::ssize(robots); ++robot) {
    Time& longest = robots[robot].longest_without_goal;
    longest = std::max(longest, span_.end - latest_[robot].goal);
  }
}

double FleetTally::last_quarter_ratio() const {
  const auto late = std::accumulate(goals_by_bin.end() - kBins / 4, goals_by_bin.end(), std::int64_t{0});
  return goals == 0 ? 0 : 4.0 * static_cast<double>(late) / static_cast<double>(goals);
}

}  // namespace kinofleet
