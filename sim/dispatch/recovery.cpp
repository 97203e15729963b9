#include "kinofleet/sim/dispatch/recovery.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

using Ending = Assignment::Ending;

/// A shelf that is lifted for orders is written off for its station if its robot is halted for longer, which
/// is about what it takes to fetch another.
constexpr Time kLongestWaitForShelf = 90 * kSecond;

}  // namespace

bool Recovery::review(Episode& episode) {
  const bool has_changed = std::exchange(obstacles_, episode.obstacles) != episode.obstacles;
  if (has_changed) reach_.update(episode.world, rules_.carries_shelves);
  // An obstacle can make a trap of a one-way lane, which a robot may be pushed into at any later time.
  const bool may_trap = obstacles_ > 0 && episode.world.grid().has_closed_ways();
  absent_.clear();
  std::vector<Cell> halts;
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if ((has_changed || may_trap) && !is_retired(robot)) review_agenda(episode, robot);
    if (is_retired(robot) || is_halted_for_long(episode, robot)) absent_.insert(robot);
    if (!is_retired(robot) && absent_.contains(robot)) halts.push_back(episode.robots[robot].start.pose.cell);
  }
  reach_.note_halts(episode.world.grid(), std::move(halts));
  return has_changed;
}

/// Gives up the trips that can no longer be done. A robot that is cut off retires, and its trips go to
/// others, but for one whose shelf it carries.
void Recovery::review_agenda(Episode& episode, int robot) {
  const Cell from = Workload::bound_until(episode.robots[robot]).pose.cell;
  bool is_cut_off = episode.robots[robot].is_out() || !reach_.can_join_from(from);
  const std::optional<Assignment>& put_off = work_[robot].put_off;
  if (put_off && (is_cut_off || !reach_.allows(std::span(put_off->trip.goals).subspan(put_off->goals_done))))
    work_.resume(robot);
  for (const Workload::OpenPart& part : work_.open_parts(episode, robot)) {
    const bool is_lifted = part.is_lifted();
    if (is_lifted) is_cut_off = is_cut_off || !salvage_lifted_shelf(episode, part, from);
    if (!is_cut_off && (is_lifted || reach_.allows(part.goals()))) continue;

    const bool is_counted = part.assignment.ending == Ending::abandons;
    Trip rest = work_.break_off(episode, part);
    if (part.assignment.is_docking) continue;
    if (is_cut_off && !is_lifted) {
      work_.give_back(std::move(rest));
      continue;
    }
    is_lifted ? work_.give_up_with_shelf(rest) : work_.give_up(rest);
    abandoned_ += is_counted ? 0 : 1;
  }
  work_.tidy(robot);
  if (!is_cut_off) return;
  retired_.insert(robot);
  if (!episode.robots[robot].is_out()) cut_off_.push_back({robot, episode.now, from});
}

/// A lifted shelf is put down even if its station is out of reach, and in another cell if its own is. Returns
/// false if that cannot be done either.
bool Recovery::salvage_lifted_shelf(Episode& episode, const Workload::OpenPart& part, Cell from) {
  const Cell next = part.goals().front().cell;
  if (reach_.allows(from, true, next) && reach_.allows(next, true, part.goals().back().cell)) return true;
  const Shelves& shelves = work_.shelves();
  std::vector<Cell> places = {work_.place_for_shelf(episode, part), shelves[*part.assignment.trip.shelf].cell,
                              part.goals().back().cell};
  places.insert(places.end(), shelves.empty_cells().begin(), shelves.empty_cells().end());
  const auto place = std::ranges::find_if(places, [&](Cell cell) { return reach_.allows(from, true, cell); });
  if (place == places.end()) return false;
  abandoned_ += part.goals().front().kind == ActionKind::serve ? 1 : 0;
  work_.put_shelf_back(episode, part, Ending::abandons, *place);
  return true;
}

/// Goals that are dealt in turn are of no use to a robot that has its own.
bool Recovery::could_another_do(const Episode& episode, std::span<const Goal> goals) const {
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    const bool is_willing = rules_.assigner || rules_.carries_shelves || work_[robot].assignments.empty();
    if (is_willing && !absent_.contains(robot) &&
        reach_.is_clear_of_halts(episode.robots[robot].start.pose.cell, goals))
      return true;
  }
  return false;
}

bool Recovery::relieve_halted_robots(Episode& episode) {
  bool is_any = false;
  for (const int robot : absent_) {
    if (is_retired(robot)) continue;
    const bool holds_up_orders =
        work_.source().is_live() && halted_until(episode.robots[robot]) > episode.now + kLongestWaitForShelf;
    for (const Workload::OpenPart& part : work_.open_parts(episode, robot)) {
      // Orders can do without this shelf, even if the robot stands under it.
      if (part.first == 0 && !part.assignment.is_docking &&
          (holds_up_orders || could_another_do(episode, part.goals()))) {
        work_.give_back(work_.break_off(episode, part));
        is_any = true;
      } else if (holds_up_orders && part.goals()[0].kind == ActionKind::serve) {
        work_.put_shelf_back(episode, part, Ending::returns, work_.place_for_shelf(episode, part));
        is_any = true;
      }
    }
    work_.tidy(robot);
  }
  return is_any;
}

}  // namespace kinofleet
