#include "kinofleet/planners/guidance/learnt_tolls.hpp"

#include <algorithm>
#include <cmath>

#include "kinofleet/planners/guidance/lanes.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, and fitted on no benchmark of record.

// Times are in moves of one cell, so that they suit any robot: such a move takes 2.8 s with the default
// limits.
constexpr double kUpdateInterval = 7;
constexpr double kMemory = 70;

/// New tolls mean new tables. Where a set of them has more cells than this, updates are rarer in proportion.
constexpr double kCheapTableCells = 1e6;

/// In times for one cell at top speed.
constexpr double kHighestLearntToll = 20;

double move_seconds(const Episode& episode) {
  return to_seconds(episode.world.kinematics(false).move_time(1));
}

double seconds_to_next_update(const Episode& episode) {
  const double move = move_seconds(episode);
  const double table_cells = static_cast<double>(episode.robots.size()) * episode.world.grid().size();
  const double usual = kUpdateInterval * move * std::max(1.0, table_cells / kCheapTableCells);
  return std::min(usual, std::max(kUpdateInterval * move, 8 * to_seconds(episode.now)));
}

}  // namespace

void LearntTolls::observe(const Episode& episode, std::span<const Plan> plans, Time until) {
  const Grid& grid = episode.world.grid();
  const auto busy = std::ranges::count_if(episode.robots, [](const RobotState& robot) {
    return std::ranges::any_of(robot.goals, [&](const Goal& goal) {
      return goal.kind != ActionKind::park || goal.cell != robot.start.pose.cell;
    });
  });
  if (busy == 0) return;  // The floor may sleep through such episodes.
  new_moves_ += static_cast<double>(busy) * to_seconds(until - episode.now) / move_seconds(episode);
  observed_seconds_ += to_seconds(until - episode.now);
  for (std::size_t robot = 0; robot < plans.size(); ++robot) {
    Cell cell = episode.robots[robot].start.pose.cell;
    standing_[cell] += to_seconds(until - episode.now);
    for (const Action& action : plans[robot]) {
      const int cells = move_length(grid, cell, action);
      for (int index = 0; index < cells; ++index, cell += grid.step(action.to.heading)) {
        const Time time = action.start + (action.end - action.start) / cells * index;
        if (time >= episode.now && time < until) passes_[cell][action.to.heading] += 1;
      }
    }
  }
}

Tolls::Table LearntTolls::tolls(const World& world) const {
  const Grid& grid = world.grid();
  const Kinematics& kinematics = world.kinematics(false);
  // What a meeting costs: a stop and a turn.
  const double meeting = to_seconds(kinematics.stop_loss() + kinematics.turn_time(kNorth, kEast));
  const double observed = std::max(observed_seconds_, 1e-9);
  const auto unusual = find_unusual_ways(grid);
  Tolls::Table tolls(grid.size());
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    for (const Heading heading : kHeadings) {
      if (grid.free_ahead(cell, heading) == 0) continue;
      const Cell next = grid.next(cell, heading);
      const double toll = weights_.oncoming * meeting * passes_[next][opposite(heading)] / observed +
                          weights_.occupied * standing_[next] / observed +
                          (unusual[cell][heading] && !grid.is_one_way(cell, heading) ? weights_.unusual : 0);
      tolls[cell][heading] = static_cast<Time>(std::min(strength_ * toll, kHighestLearntToll) *
                                               static_cast<double>(kinematics.cruise_time()));
    }
  }
  return tolls;
}

const World& LearntTolls::world(const Episode& episode, const std::function<void()>& release_tables) {
  const World& real = episode.world;
  passes_.resize(real.grid().size());
  standing_.resize(real.grid().size());
  const bool has_learnt =
      episode.now >= next_update_ && new_moves_ >= weights_.moves_to_learn * real.grid().free_count();
  if (strength_ != 0 && (has_learnt || !tolled_.is_of(real.grid()))) {
    tolled_.set_own_tolls(tolls(real));
    fade(episode);
  }
  return tolled_.get(episode, release_tables);
}

/// Forgets a little, and sets the time of the next update.
void LearntTolls::fade(const Episode& episode) {
  const double interval = seconds_to_next_update(episode);
  next_update_ = episode.now + from_seconds(interval);
  new_moves_ = 0;
  const double kept = kMemory / (kMemory + interval / move_seconds(episode));
  // Numbers that are far too small for a toll would in the end be subnormal, and those are slow.
  const auto faded = [&](double value) { return (value < 1e-100 ? 0 : value) * kept; };
  for (auto& cell : passes_) {
    for (double& passes : cell) passes = faded(passes);
  }
  for (double& seconds : standing_) seconds = faded(seconds);
  observed_seconds_ *= kept;
}

}  // namespace kinofleet
