#include "kinofleet/sim/rescue/last_resort.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/sim/rescue/way_search.hpp"

namespace kinofleet {
namespace {

// The constants of this file were chosen by trial, and fitted on no benchmark of record.

/// Rows plus columns within which robots are taken to be in the same jam.
constexpr int kJamRadius = 16;

/// A rescue brings a robot this many cells nearer, or to its goal. Each further one on the way to that goal
/// goes twice as far.
constexpr int kFirstReach = 24;

/// Rows plus columns within which robots compete for the same room.
constexpr int kCrowdRadius = 4;

/// In multiples of the patience: for how long what is known of the traffic holds.
constexpr int kLately = 3;

/// Steps for a round of the search. After a failure, the next attempt waits twice as long and gets twice as
/// many, up to a limit that keeps the memory for it below 1 GB.
constexpr std::int64_t kFirstEffort = 1'000'000;
constexpr int kMostDoublings = 6;

Time window_of(const Episode& episode) { return episode.horizon - episode.now - episode.latency; }

std::vector<Load> loads_of(const Episode& episode) {
  std::vector<Load> loads(episode.robots.size());
  std::ranges::transform(episode.robots, loads.begin(), &RobotState::load);
  return loads;
}

/// The previous plans, with those of the robots near `centre` cut as short as they can be: a robot may stop
/// wherever it is the last to come.
std::vector<Plan> shortened_plans(const Episode& episode, Cell centre, PlanTiming timing) {
  struct Entry {
    Time time = -1;
    int robot = -1;
  };
  const Grid& grid = episode.world.grid();
  std::vector<Plan> plans(episode.robots.size());
  std::vector<Entry> last_entries(grid.size());
  const auto note_entries = [&](int robot, const Standing& from, std::span<const Action> actions) {
    for_each_stay(episode.world, from, actions, [&, is_first = true](Cell cell, Interval stay) mutable {
      if (std::exchange(is_first, false)) return;
      // Plans that give only an order have moves of one cell, whose start is their place in that order.
      const Time time = timing == PlanTiming::exact ? stay.begin : actions[0].start;
      if (time >= last_entries[cell].time) last_entries[cell] = {time, robot};
    });
  };
  const auto keep_next_action = [&](int robot) {
    const RobotState& state = episode.robots[robot];
    if (plans[robot].size() == state.previous.size()) return false;
    const auto next = std::span(state.previous).subspan(plans[robot].size(), 1);
    note_entries(robot, end_of(state, plans[robot]), next);
    plans[robot].push_back(next[0]);
    return true;
  };
  const auto must_go_on = [&](int robot) {
    const RobotState& state = episode.robots[robot];
    const int last = last_entries[end_of(state, plans[robot]).pose.cell].robot;
    return grid.cells_apart(state.start.pose.cell, centre) > kJamRadius || (last >= 0 && last != robot);
  };
  for (int robot = 0; timing == PlanTiming::exact && robot < std::ssize(plans); ++robot)
    note_entries(robot, episode.robots[robot].before, episode.robots[robot].committed);
  for (bool is_changed = true; std::exchange(is_changed, false);) {
    for (int robot = 0; robot < std::ssize(plans); ++robot) {
      while (must_go_on(robot) && keep_next_action(robot)) is_changed = true;
    }
  }
  return plans;
}

/// The cells from which no way leads to the largest part of the floor.
std::vector<bool> find_traps(const Grid& grid, bool loaded) {
  const std::vector<int> regions = label_regions(grid, loaded);
  const auto member = std::ranges::find(regions, largest_region(regions));
  if (member == regions.end()) return {};
  const std::vector<int> distances =
      distances_to(grid, static_cast<Cell>(member - regions.begin()), {loaded});
  std::vector<bool> traps(grid.size());
  for (Cell cell = 0; cell < grid.size(); ++cell)
    traps[cell] = regions[cell] >= 0 && distances[cell] == kNoWayThere;
  return traps;
}

/// A rescue whose robot only stands at its goal, or waits for one that does, is no reason to put off another.
bool is_under_way(const Episode& episode, const RobotState& robot) {
  const Time soon = episode.now + kLately * patience_for(episode.world);
  return robot.is_in_rescue &&
         (robot.start.since <= soon || std::ranges::any_of(robot.committed, [&](const Action& action) {
            return action.kind == ActionKind::move && action.start <= soon;
          }));
}

/// The cells where robots will stand for long, at a goal or in a halt, and where those robots' plans end.
std::vector<Cell> cells_taken_for_long(const Episode& episode, std::span<const Plan> plans) {
  const Time for_long = kLately * patience_for(episode.world);
  std::vector<Cell> cells;
  for (std::size_t id = 0; id < plans.size(); ++id) {
    const RobotState& robot = episode.robots[id];
    const std::size_t before = cells.size();
    for (const Action& action : robot.committed) {
      if (action.kind != ActionKind::move && action.end - std::max(episode.now, action.start) > for_long)
        cells.push_back(action.to.cell);
    }
    for (auto goal = robot.goals.begin(); const Action& action : plans[id]) {
      if (is_goal_action(action.kind) && goal++->duration > for_long) cells.push_back(action.to.cell);
    }
    if (cells.size() > before) cells.push_back(end_of(robot, plans[id]).pose.cell);
  }
  return cells;
}

Piece piece_after(const Episode& episode, const RobotState& robot, const Plan& plan, PlanTiming timing) {
  const Standing end = end_of(robot, plan);
  Piece piece{end.pose.cell, robot.load()};
  for (int done = 0; done < count_goals(plan); ++done)
    piece.load = piece.load.after(std::span(robot.goals).subspan(done));
  // A rescue that moves a busy robot has to wait for it.
  const Time busy = (timing == PlanTiming::exact ? end.since : robot.start.since) - episode.now;
  piece.reluctance =
      1 + static_cast<int>(std::min<Time>(busy / episode.world.kinematics(false).move_time(1), 100));
  return piece;
}

}  // namespace

void LastResort::observe(const Episode& episode, int floor_revision, const std::vector<bool>& held) {
  // What had no way may now have one.
  if (std::exchange(floor_revision_, floor_revision) != floor_revision) {
    watch_.forget_ways();
    std::ranges::fill(attempts_, Attempts());
  }
  watch_.observe(episode, held);
}

void LastResort::update(const Episode& episode) {
  for (Site& site : sites_) {
    std::erase_if(site.group, [&](int robot) { return !is_under_way(episode, episode.robots[robot]); });
    if (!site.group.empty()) site.active_until = episode.now;
  }
  std::erase_if(sites_,
                [&](const Site& site) { return site.active_until + window_of(episode) < episode.now; });
  for (int robot = 0; Attempts & attempts : attempts_) {
    if (const std::int64_t leg = watch_.leg_number(robot++); attempts.leg != leg) attempts = {leg};
    if (!attempts.hopeless_with.empty() && attempts.hopeless_with != loads_of(episode))
      attempts.hopeless_with.clear();
  }
}

/// Whether `other` has made progress lately, and since `robot` last did.
bool LastResort::has_overtaken(const Episode& episode, int other, int robot) const {
  const Time since =
      std::max(watch_.last_progress(robot), episode.now - kLately * patience_for(episode.world));
  return watch_.last_progress(other) > since && watch_.last_progress(other) < kForever;
}

/// In a crowd that flows, the robot's turn may be that many robots off.
int LastResort::count_moving_neighbours(const Episode& episode, int robot) const {
  const Cell cell = episode.robots[robot].start.pose.cell;
  int count = 0;
  for (int other = 0; other < std::ssize(attempts_); ++other) {
    const int cells = episode.world.grid().cells_apart(cell, episode.robots[other].start.pose.cell);
    count += cells <= kCrowdRadius && has_overtaken(episode, other, robot) ? 1 : 0;
  }
  return count;
}

/// A rescue holds up the robots that mean to use its cells, and they hold up others. So it is put off by the
/// square of the number of those that are getting on without it.
Time LastResort::fair_start(const Episode& episode, int robot, std::span<const Shift> shifts) const {
  std::vector<bool> is_used(episode.world.grid().size());
  for (const Shift& shift : shifts) is_used[shift.to] = true;
  Time hindered = 0;
  for (int other = 0; other < std::ssize(attempts_); ++other) {
    bool meets = false;
    for_each_stay(episode.world, episode.robots[other].start, episode.robots[other].previous,
                  [&](Cell cell, Interval) { meets = meets || is_used[cell]; });
    hindered += meets && has_overtaken(episode, other, robot) ? 1 : 0;
  }
  return watch_.last_progress(robot) + patience_for(episode.world) * hindered * hindered / 4;
}

std::optional<Rescue> LastResort::plan(const Episode& episode) {
  update(episode);
  const Time patience = patience_for(episode.world);
  std::vector<int> suspects;
  for (int robot = 0; robot < std::ssize(attempts_); ++robot) {
    const Attempts& attempts = attempts_[robot];
    if (watch_.last_progress(robot) <= episode.now - patience && attempts.next <= episode.now &&
        attempts.hopeless_with.empty())
      suspects.push_back(robot);
  }
  std::ranges::stable_sort(suspects, {}, [&](int robot) { return watch_.last_progress(robot); });

  // One jam has one rescue at a time, and nobody is helped ahead of a neighbour that has waited longer.
  std::vector<Cell> waiting;
  for (const int robot : suspects) {
    const Cell cell = episode.robots[robot].start.pose.cell;
    const auto is_near = [&](Cell other) {
      return episode.world.grid().cells_apart(cell, other) <= kJamRadius;
    };
    if (std::ranges::any_of(waiting, is_near)) continue;
    Time calm_since = -kForever;
    for (const Site& site : sites_) {
      if (is_near(site.centre)) calm_since = std::max(calm_since, site.active_until);
    }
    if (calm_since < episode.now) {
      const Time its_patience = patience * std::max(1, count_moving_neighbours(episode, robot));
      if (!watch_.is_stuck(episode, robot, its_patience)) continue;
      // A planner whose plan shows progress gets a window's time to make it.
      const Time grace = watch_.is_promised_progress(robot) ? window_of(episode) : 0;
      if (watch_.last_progress(robot) + its_patience + grace > episode.now) continue;
      if (calm_since + grace < episode.now) return attempt(episode, robot);
    }
    waiting.push_back(cell);
  }
  return std::nullopt;
}

/// Longer searches are rationed for the whole fleet, or a jam of many robots with no way would take hours to
/// run.
std::int64_t LastResort::effort_for(const Episode& episode, const Attempts& attempts) {
  if (attempts.failures == 0) return kFirstEffort;
  if (episode.now < next_long_search_) return kFirstEffort / 16;
  const int doublings = std::min(attempts.failures, kMostDoublings);
  next_long_search_ = episode.now + (8 * patience_for(episode.world) << doublings);
  return kFirstEffort << doublings;
}

std::optional<Rescue> LastResort::attempt(const Episode& episode, int robot) {
  const RobotState& hero = episode.robots[robot];
  const Goal& goal = hero.goals.front();
  Attempts& attempts = attempts_[robot];
  Rescue rescue{shortened_plans(episode, hero.start.pose.cell, timing_), {robot}};
  if (count_goals(rescue.plans[robot]) == 0) {
    // A rescue that waited for a robot which is busy for long would hold up its whole group meanwhile.
    const std::vector<Cell> taken = cells_taken_for_long(episode, rescue.plans);
    const Grid grid = episode.world.grid().with_all_blocked(taken);
    Puzzle puzzle{grid, {}, robot, distances_to(grid, goal.cell, hero.load())};
    for (std::size_t id = 0; id < rescue.plans.size(); ++id)
      puzzle.pieces.push_back(piece_after(episode, episode.robots[id], rescue.plans[id], timing_));
    puzzle.near_enough =
        std::max(0, watch_.least_distance(robot) - (kFirstReach << std::min(attempts.rescues, 20)));
    // Only an obstacle makes traps, as a floor that has any is refused.
    if (episode.obstacles > 0 && puzzle.grid.has_closed_ways())
      puzzle.traps = {find_traps(episode.world.grid(), false), find_traps(episode.world.grid(), true)};
    const Cell from = puzzle.pieces[robot].cell;
    const bool must_wait =
        !taken.empty() && (puzzle.distances[from] == kNoWayThere || !grid.is_passable(goal.cell, false) ||
                           !grid.is_passable(from, false));
    const Way way = must_wait ? Way() : find_way(puzzle, effort_for(episode, attempts));
    if (way.verdict != Way::Verdict::found && !taken.empty()) {
      attempts.failures += must_wait ? 0 : 1;
      attempts.next = episode.now + patience_for(episode.world);
      return std::nullopt;
    }
    if (way.verdict != Way::Verdict::found) {
      const bool is_proven = way.verdict == Way::Verdict::none_exists;
      watch_.note_impasse(robot, Impasse{goal.cell, pieces_in_the_way(puzzle), is_proven});
      if (is_proven) attempts.hopeless_with = loads_of(episode);
      attempts.next = episode.now + (patience_for(episode.world)
                                     << (is_proven ? 0 : std::min(attempts.failures++, kMostDoublings)));
      return std::nullopt;
    }
    attempts.next =
        std::min(fair_start(episode, robot, way.shifts), episode.now + kLately * patience_for(episode.world));
    if (attempts.next > episode.now) return std::nullopt;
    append_shifts(episode, way.shifts, timing_, rescue.plans);
    for (const Shift& shift : way.shifts) {
      if (std::ranges::count(rescue.group, shift.robot) == 0) rescue.group.push_back(shift.robot);
    }
    if (const Standing end = end_of(hero, rescue.plans[robot]); end.pose.cell == goal.cell)
      rescue.plans[robot].push_back({goal.kind, end.since, end.since + goal.duration, end.pose});
  }
  ++attempts.rescues;
  watch_.note_impasse(robot, std::nullopt);
  sites_.push_back({hero.start.pose.cell, rescue.group, episode.now});
  return rescue;
}

void LastResort::withhold_hopeless_goals(Episode& episode) const {
  for (std::size_t id = 0; id < attempts_.size(); ++id) {
    RobotState& robot = episode.robots[id];
    if (!attempts_[id].hopeless_with.empty() && count_goals(robot.previous) == 0) robot.goals.clear();
  }
}

}  // namespace kinofleet
