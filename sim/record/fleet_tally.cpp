#include "kinofleet/sim/record/fleet_tally.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace kinofleet {

FleetTally::FleetTally(const Grid& grid, std::span<const Pose> starts, Interval span, Time warm_up,
                       const Calendar* calendar)
    : goals_by_bin(kBins),
      robots(starts.size()),
      waiting_by_cell(grid.size()),
      grid_(&grid),
      calendar_(calendar),
      span_(span) {
  for (const Cell cell : grid.cells_of(Terrain::station)) stations[cell] = {};
  for (const Pose start : starts) latest_.push_back({{start}, span.begin});
  if (warm_up > 0)
    after_warm_up_ = std::make_shared<FleetTally>(grid, starts, Interval{warm_up, span.end}, 0, calendar);
}

void FleetTally::wait_until(int robot, Time time) {
  const Standing& standing = latest_[robot].standing;
  std::vector<Interval>& spells = latest_[robot].idle;
  const Time begin = within(standing.since);
  const Time end = within(time);
  const Time waited = std::max<Time>(0, end - begin);
  Time idle = 0;
  for (const Interval& spell : spells)
    idle += std::max<Time>(0, std::min(end, spell.end) - std::max(begin, spell.begin));
  std::erase_if(spells, [&](const Interval& spell) { return spell.end <= end; });
  robots[robot].waiting += waited;
  robots[robot].idle += idle;
  waiting_by_cell[standing.pose.cell] += waited - idle;
  if (const auto station = latest_[robot].station_ahead) stations[*station].queueing += waited;
}

void FleetTally::note_has_task(int robot, bool has_task, Time time) {
  if (after_warm_up_) after_warm_up_->note_has_task(robot, has_task, time);
  std::vector<Interval>& spells = latest_[robot].idle;
  const bool was_idle = latest_[robot].is_idle();
  if (has_task && was_idle) spells.back().end = time;
  if (!has_task && !was_idle) spells.push_back({time, kForever});
}

void FleetTally::add_action(int robot, const Standing& before, const Action& action) {
  if (after_warm_up_) after_warm_up_->add_action(robot, before, action);
  wait_until(robot, action.start);
  latest_[robot].standing = before.after(action);
  Robot& record = robots[robot];
  const Time length = within(action.end) - within(action.start);
  if (action.kind == ActionKind::move) {
    record.driving += length;
    cells_driven += move_length(*grid_, before.pose.cell, action) * to_seconds(length) /
                    to_seconds(action.end - action.start);
  }
  if (action.kind == ActionKind::turn) record.turning += length;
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
        calendar_ == nullptr
            ? length
            : calendar_->breaks_of(action.to.cell).open_time({within(action.start), within(action.end)});
  if (!counts(action.end)) return;
  ++goals;
  ++record.goals;
  goal_ends_.push_back(action.end);
  if (action.kind == ActionKind::serve) ++stations[action.to.cell].served;
  record.longest_without_goal = std::max(record.longest_without_goal, action.end - latest_[robot].goal);
  latest_[robot].goal = action.end;
}

void FleetTally::add_task(Time taken, Time since_release, Time end) {
  if (after_warm_up_) after_warm_up_->add_task(taken, since_release, end);
  if (!counts(end)) return;
  task_times.push_back(taken);
  task_times_from_release.push_back(since_release);
}

void FleetTally::note_station_ahead(int robot, std::optional<Cell> station) {
  if (after_warm_up_) after_warm_up_->note_station_ahead(robot, station);
  latest_[robot].station_ahead = station;
}

void FleetTally::end_at(Time end) {
  if (after_warm_up_) after_warm_up_->end_at(end);
  span_.end = end;
}

void FleetTally::finish() {
  if (after_warm_up_) after_warm_up_->finish();
  for (const Time end : std::exchange(goal_ends_, {}))
    ++goals_by_bin[std::max<Time>(0, (end - span_.begin) * kBins - 1) / (span_.end - span_.begin)];
  for (int robot = 0; robot < std::ssize(robots); ++robot) {
    wait_until(robot, span_.end);
    Time& longest = robots[robot].longest_without_goal;
    longest = std::max(longest, span_.end - latest_[robot].goal);
  }
}

bool FleetTally::has_run_out_of_work() const { return std::ranges::all_of(latest_, &Latest::is_idle); }

double FleetTally::last_quarter_ratio() const {
  const auto late = std::accumulate(goals_by_bin.end() - kBins / 4, goals_by_bin.end(), std::int64_t{0});
  return goals == 0 ? 0 : 4.0 * static_cast<double>(late) / static_cast<double>(goals);
}

}  // namespace kinofleet
