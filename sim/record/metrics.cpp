#include "kinofleet/sim/record/metrics.hpp"

#include <algorithm>
#include <numeric>

namespace kinofleet {
namespace {

constexpr std::size_t kFailuresKept = 20;

}  // namespace

Metrics::Metrics(const Grid& grid, std::span<const Pose> starts, Time duration)
    : goals_by_bin(kBins),
      robots(starts.size()),
      waiting_by_cell(grid.size()),
      grid_(&grid),
      duration_(duration) {
  for (const Cell cell : grid.cells_of(Terrain::station)) stations[cell] = {};
  for (const Pose start : starts) latest_.push_back({{start}});
}

void Metrics::wait_until(int robot, Time time) {
  const Standing& standing = latest_[robot].standing;
  std::vector<Interval>& spells = latest_[robot].idle;
  const Time end = std::min(time, duration_);
  const Time waited = std::max<Time>(0, end - standing.since);
  Time idle = 0;
  for (const Interval& spell : spells)
    idle += std::max<Time>(0, std::min(end, spell.end) - std::max(standing.since, spell.begin));
  std::erase_if(spells, [&](const Interval& spell) { return spell.end <= end; });
  robots[robot].waiting += waited;
  robots[robot].idle += idle;
  waiting_by_cell[standing.pose.cell] += waited - idle;
  if (const auto station = latest_[robot].station_ahead) stations[*station].queueing += waited;
}

void Metrics::note_has_task(int robot, bool has_task, Time time) {
  std::vector<Interval>& spells = latest_[robot].idle;
  const bool was_idle = !spells.empty() && spells.back().end == kForever;
  if (has_task && was_idle) spells.back().end = time;
  if (!has_task && !was_idle) spells.push_back({time, kForever});
}

void Metrics::add_action(int robot, const Standing& before, const Action& action) {
  wait_until(robot, action.start);
  latest_[robot].standing = before.after(action);
  Robot& record = robots[robot];
  const Time length = std::min(action.end, duration_) - std::min(action.start, duration_);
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
  if (action.kind == ActionKind::serve) stations[action.to.cell].busy += length;
  if (action.end > duration_) return;
  ++goals;
  ++record.goals;
  ++goals_by_bin[std::max<Time>(0, action.end * kBins - 1) / duration_];
  if (action.kind == ActionKind::serve) ++stations[action.to.cell].served;
  record.longest_without_goal = std::max(record.longest_without_goal, action.end - latest_[robot].goal);
  latest_[robot].goal = action.end;
}

void Metrics::add_failure(Time time, const std::string& reason) {
  ++failed_episodes;
  if (first_failures.size() < kFailuresKept) first_failures.push_back({time, reason});
}

void Metrics::finish() {
  for (int robot = 0; robot < std::ssize(robots); ++robot) {
    wait_until(robot, duration_);
    Time& longest = robots[robot].longest_without_goal;
    longest = std::max(longest, duration_ - latest_[robot].goal);
  }
}

double Metrics::last_quarter_ratio() const {
  const auto late = std::accumulate(goals_by_bin.end() - kBins / 4, goals_by_bin.end(), std::int64_t{0});
  return goals == 0 ? 0 : 4.0 * static_cast<double>(late) / static_cast<double>(goals);
}

}  // namespace kinofleet
