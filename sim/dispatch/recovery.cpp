#include "kinofleet/sim/dispatch/recovery.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

using Ending = Assignment::Ending;

/// A shelf that is lifted for orders is written off for its station if its robot is halted for longer, which
/// is about what it takes to fetch another.
constexpr Time kLongestWaitForShelf = 90 * kSecond;

}  // namespace

void Recovery::review(const Round& round) {
  const bool has_changed = std::exchange(obstacles_, round.episode.obstacles) != round.episode.obstacles;
  // An obstacle can make a trap of a one-way lane, which a robot may be pushed into at any later time.
  const bool may_trap = obstacles_ > 0 && round.episode.world.grid().has_closed_ways();
  absent_.clear();
  std::vector<Cell> halts;
  for (int robot = 0; robot < round.work.robot_count(); ++robot) {
    if ((has_changed || may_trap) && !is_retired(robot)) review_agenda(round, robot);
    if (is_retired(robot) || is_halted_for_long(round.episode, robot)) absent_.insert(robot);
    if (!is_retired(robot) && absent_.contains(robot))
      halts.push_back(round.episode.robots[robot].start.pose.cell);
  }
  round.floor.note_halts(std::move(halts));
}

/// Gives up the trips that can no longer be done. A robot that is cut off retires, and its trips go to
/// others, but for one whose shelf it carries.
void Recovery::review_agenda(const Round& round, int robot) {
  const Cell from = Workload::bound_until(round.episode.robots[robot]).pose.cell;
  bool is_cut_off = round.episode.robots[robot].is_out() || !round.floor.reach().can_join_from(from);
  const std::optional<Assignment>& put_off = round.work[robot].put_off;
  if (put_off && (is_cut_off ||
                  !round.floor.reach().allows(std::span(put_off->trip.goals).subspan(put_off->goals_done))))
    round.work.resume(robot);
  for (const Workload::OpenPart& part : round.work.open_parts(round.episode, robot)) {
    const bool is_lifted = part.is_lifted();
    if (is_lifted) is_cut_off = is_cut_off || !salvage_lifted_shelf(round, part, from);
    if (!is_cut_off && (is_lifted || round.floor.reach().allows(part.goals()))) continue;

    const bool is_counted = part.assignment.ending == Ending::abandons;
    Trip rest = round.work.break_off(round.episode, part);
    if (!part.assignment.is_task()) continue;
    if (is_cut_off && !is_lifted) {
      round.work.give_back(std::move(rest));
      continue;
    }
    is_lifted ? round.work.give_up_with_shelf(rest) : round.work.give_up(rest);
    abandoned_ += is_counted ? 0 : 1;
  }
  round.work.tidy(robot);
  if (!is_cut_off) return;
  retired_.insert(robot);
  if (!round.episode.robots[robot].is_out()) cut_off_.push_back({robot, round.episode.now, from});
}

/// A lifted shelf is put down even if its station is out of reach, and in another cell if its own is. Returns
/// false if that cannot be done either.
bool Recovery::salvage_lifted_shelf(const Round& round, const Workload::OpenPart& part, Cell from) {
  const Cell next = part.goals().front().cell;
  if (round.floor.reach().allows(from, true, next) &&
      round.floor.reach().allows(next, true, part.goals().back().cell))
    return true;
  const Shelves& shelves = round.work.shelves();
  std::vector<Cell> places = {round.work.place_for_shelf(round.episode, part),
                              shelves[*part.assignment.trip.shelf].cell, part.goals().back().cell};
  places.insert(places.end(), shelves.empty_cells().begin(), shelves.empty_cells().end());
  const auto place =
      std::ranges::find_if(places, [&](Cell cell) { return round.floor.reach().allows(from, true, cell); });
  if (place == places.end()) return false;
  abandoned_ += part.goals().front().kind == ActionKind::serve ? 1 : 0;
  round.work.put_shelf_back(round.episode, part, Ending::abandons, *place);
  return true;
}

/// Goals that are dealt in turn are of no use to a robot that has its own.
bool Recovery::could_another_do(const Round& round, std::span<const Goal> goals) const {
  for (int robot = 0; robot < round.work.robot_count(); ++robot) {
    const bool is_willing =
        round.rules.has_assigner || round.rules.carries_shelves || round.work[robot].assignments.empty();
    if (is_willing && !absent_.contains(robot) &&
        round.floor.reach().is_clear_of_halts(round.episode.robots[robot].start.pose.cell, goals))
      return true;
  }
  return false;
}

bool Recovery::relieve_halted_robots(const Round& round) {
  bool is_any = false;
  for (const int robot : absent_) {
    if (is_retired(robot)) continue;
    const bool holds_up_orders =
        round.work.source().is_live() &&
        halted_until(round.episode.robots[robot]) > round.episode.now + kLongestWaitForShelf;
    for (const Workload::OpenPart& part : round.work.open_parts(round.episode, robot)) {
      // Orders can do without this shelf, even if the robot stands under it.
      if (part.first == 0 && part.assignment.is_task() &&
          (holds_up_orders || could_another_do(round, part.goals()))) {
        round.work.give_back(round.work.break_off(round.episode, part));
        is_any = true;
      } else if (holds_up_orders && part.goals()[0].kind == ActionKind::serve) {
        round.work.put_shelf_back(round.episode, part, Ending::returns,
                                  round.work.place_for_shelf(round.episode, part));
        is_any = true;
      }
    }
    round.work.tidy(robot);
  }
  return is_any;
}

}  // namespace kinofleet
