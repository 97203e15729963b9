#include "kinofleet/sim/errands/charger_queue.hpp"

#include <ranges>

#include "kinofleet/sim/errands/charger_access.hpp"

namespace kinofleet {
namespace {

/// A share of the capacity. A robot that cannot wait for its turn takes the charger of one that has this much
/// more.
constexpr double kLeadToGiveWay = 0.25;

/// A robot is called early only for at least one part in this many of a usual charge.
constexpr double kPartsWorthADrive = 3;

/// In cells. Backing out of one that is no longer costs little.
constexpr std::size_t kShortDeadEnd = 6;

void add_docking(Agenda& agenda, Cell charger, Time duration) {
  Assignment& docking = agenda.assignments.emplace_back();
  docking.trip.goals = {{ActionKind::visit, charger, duration}};
  docking.purpose = Purpose::charge;
}

}  // namespace

ChargerQueue::ChargerQueue(const Power& power, const World& world, EnergyTiming timing)
    : timing_(timing),
      outlook_(power, world, timing),
      chargers_(power.chargers, power.levels.size()),
      robots_(power.levels.size()) {
  change_floor(world, {});
}

void ChargerQueue::change_floor(const World& world, const Reach& reach) {
  chargers_.change_floor(world, reach);
  outlook_.change_floor(world, chargers_.cells());
}

Time ChargerQueue::time_waited(Time now) const {
  Time waited = waited_;
  for (const Robot& robot : robots_)
    waited += robot.need == Need::waits ? std::max<Time>(0, now - robot.waiting_since) : 0;
  return waited;
}

void ChargerQueue::set_need(const Round& round, int id, Need need) {
  Robot& robot = robots_[id];
  if (need == robot.need) return;
  const auto queues = [](Need each) { return each == Need::soon || each == Need::waits ? 1 : 0; };
  queueing_ += queues(need) - queues(robot.need);
  if (robot.need == Need::waits) waited_ += std::max<Time>(0, round.episode.now - robot.waiting_since);
  if (need == Need::waits)
    robot.waiting_since = std::max(timing_.warm_up, round.episode.robots[id].start.since);
  if (robot.need <= Need::tops_up) robot.target = outlook_.share(id, outlook_.battery(id).leave_at);
  if (need == Need::none) robot.suitable.clear();
  robot.need = need;
}

/// The robot gives up its charger or its place in the queue, and its way there.
void ChargerQueue::release(const Round& round, int id) {
  for (const Workload::OpenPart& part : round.work.open_parts(round.episode, id)) {
    if (!part.assignment.is_task()) round.work.break_off(round.episode, part);
  }
  round.work.tidy(id);
  leave_charger(round, id);
}

void ChargerQueue::leave_charger(const Round& round, int id) {
  if (chargers_.held_by(id)) round.gauges[id].unplug(round.episode.robots[id].start.since);
  chargers_.release(id);
  set_need(round, id, Need::none);
}

/// And free to leave it before the next episode's plans take effect.
bool ChargerQueue::is_on_its_charger(const Round& round, int robot) const {
  const Standing& start = round.episode.robots[robot].start;
  return chargers_.held_by(robot) == start.pose.cell &&
         start.since <= round.episode.now + round.episode.latency + timing_.period &&
         !round.work[robot].has_open_goals();
}

void ChargerQueue::review(const Round& round, int id, bool is_absent) {
  const auto charger = chargers_.held_by(id);
  const bool is_cut_off =
      charger && !(round.floor.reach().includes(*charger) &&
                   round.floor.access().may_charge(round.episode.robots[id].start.pose.cell, *charger));
  if (need(id) != Need::none &&
      (is_absent || is_cut_off || chargers_.is_behind_halt(round.episode, round.floor.reach(), id)))
    release(round, id);
  if (is_absent) return;
  if (chargers_.cells().empty()) set_need(round, id, Need::none);
  outlook_.read_level(round, id);
  if (is_on_its_charger(round, id)) finish_charge(round, id);
  if (chargers_.cells().empty()) round.work.resume(id);
  if (round.work[id].put_off) call(round, id, false);
}

void ChargerQueue::call(const Round& round, int id, bool wants_all) {
  if (wants_all || need(id) == Need::none) set_need(round, id, Need::soon);
  if (wants_all) robots_[id].target = outlook_.battery(id).capacity;
}

/// A robot that will have enough before the next episode stands for the rest as a goal, so that it can be
/// given its next task now, and the charger its next robot.
void ChargerQueue::finish_charge(const Round& round, int id) {
  Robot& robot = robots_[id];
  robot.has_docked = true;
  const Time left = time_for(robot.target - outlook_.level_of(id), outlook_.battery(id).charging);
  const bool is_full = !EnergyOutlook::gauge_at_start(round, id).is_plugged_in();
  if (!is_full && (robot.need != Need::charges || left > timing_.period)) return;
  release(round, id);
  if (!is_full && left > 0) add_docking(round.work[id], round.episode.robots[id].start.pose.cell, left);
  round.work.resume(id);
}

/// If each robot worked until `go_at`, some might then find all chargers taken. The emptiest go early
/// instead.
void ChargerQueue::call_ahead_of_rush(const Round& round, const std::set<int>& absent) {
  int spare = chargers_.free_count() - queueing_;
  std::vector<std::pair<double, int>> by_hours_left;
  for (int id = 0; id < std::ssize(robots_); ++id) {
    if (need(id) == Need::none && !absent.contains(id) && !round.work[id].assignments.empty() &&
        round.work[id].assignments.front().is_task())
      by_hours_left.emplace_back(
          (outlook_.level_of(id) - outlook_.low_level(id)) /
              std::max(1e-9, outlook_.battery(id).working_draw(round.rules.carries_shelves)),
          id);
    spare += need(id) == Need::tops_up ? 1 : 0;
  }
  if (spare <= 0) return;
  std::ranges::sort(by_hours_left);
  bool is_rush_ahead = false;
  for (auto place = std::ssize(by_hours_left) - 1; place >= spare && !is_rush_ahead; --place) {
    const int id = by_hours_left[place].second;
    const auto turns = 1 + (place - spare) / std::ssize(chargers_.cells());
    is_rush_ahead = time_for(outlook_.level_of(id) - outlook_.low_level(id),
                             outlook_.battery(id).working_draw(round.rules.carries_shelves)) /
                        turns <
                    outlook_.forecast(id).turn();
  }
  for (int place = 0; is_rush_ahead && place < spare; ++place) {
    const int id = by_hours_left[place].second;
    const Battery& own = outlook_.battery(id);
    if (outlook_.level_of(id) <
        outlook_.share(id, own.leave_at - (own.leave_at - own.go_at) / kPartsWorthADrive))
      set_need(round, id, Need::soon);
  }
}

bool ChargerQueue::plan_charge_for(const Round& round, int id, Cell first_goal, double from_there) {
  const double full = outlook_.share(id, kAsGoodAsFull);
  // Another robot may have more, where none can charge.
  if (chargers_.cells().empty()) return from_there <= full && outlook_.level_of(id) < full;
  const Model model = round.episode.robots[id].start.model;
  const auto table = round.episode.world.travel_times().to({first_goal, false, std::nullopt, model});
  const auto needed_from = [&](Cell charger) {
    return watt_hours(kMarginToBegin * outlook_.battery(id).working_draw(false), table->from_cell(charger)) +
           from_there;
  };
  std::vector<Cell> suitable;
  std::ranges::copy_if(chargers_.cells(), std::back_inserter(suitable),
                       [&](Cell charger) { return needed_from(charger) <= full; });
  const auto from_here = round.episode.world.travel_times().outwards_from(
      round.episode.robots[id].start.pose.cell, false, model);
  const auto is_in_range = [&](Cell charger) {
    return outlook_.forecast(id).for_drive(from_here->from_cell(charger), kMarginToBegin) <= full;
  };
  if (std::ranges::none_of(suitable, is_in_range)) return false;

  Robot& robot = robots_[id];
  const auto held = chargers_.held_by(id);
  if (held && std::ranges::count(suitable, *held) == 0) leave_charger(round, id);
  set_need(round, id, chargers_.held_by(id) ? Need::charges : Need::soon);
  const double most_needed =
      std::max(outlook_.level_of(id), needed_from(std::ranges::max(suitable, {}, needed_from)));
  if (most_needed >= kAsGoodAsFull * outlook_.share(id, outlook_.battery(id).leave_at))
    robot.target = outlook_.battery(id).capacity;
  robot.suitable = std::move(suitable);
  return true;
}

/// Whether another robot has yet to leave a long dead end to this charger. The two would meet head on.
bool ChargerQueue::must_let_one_out(const Round& round, int id, Cell charger) const {
  const std::vector<Cell> lane = dead_end_at(round.floor.open().grid(), charger);
  if (lane.size() <= kShortDeadEnd) return false;
  const auto depth_of = [&](int robot) {
    return std::ranges::find(lane, round.episode.robots[robot].start.pose.cell);
  };
  for (int other = 0; other < std::ssize(robots_); ++other) {
    if (depth_of(other) < depth_of(id) && need(other) == Need::none && !round.episode.robots[other].is_out())
      return true;
  }
  return false;
}

bool ChargerQueue::take_charger(const Round& round, const Chargers::Request& request, Need need) {
  const auto charger = chargers_.choose(round.episode, round.floor.reach(), round.floor.access(), request);
  if (!charger) return false;
  // A gauge knows one charger, so with another it would miss the end of the charge that is under way.
  const auto docks_elsewhere = [&](const Assignment& each) {
    return !each.is_task() && each.trip.goals[0].cell != *charger;
  };
  if (std::ranges::any_of(round.work[request.robot].assignments, docks_elsewhere)) return false;
  if (const auto holder = chargers_.holder_of(*charger)) release(round, *holder);
  if (must_let_one_out(round, request.robot, *charger)) return false;
  Robot& robot = robots_[request.robot];
  chargers_.give(request.robot, *charger);
  robot.has_docked = false;
  round.gauges[request.robot].rest_until(round.episode.robots[request.robot].before.since);
  round.gauges[request.robot].plug_in(*charger);
  set_need(round, request.robot, need);
  return true;
}

/// A free one, or else one on which a robot only tops up. A robot that would run flat while it waited also
/// takes that of one which has much more.
bool ChargerQueue::find_charger(const Round& round, int id, int robots_ahead) {
  const Robot& robot = robots_[id];
  Chargers::Request request{id, outlook_.forecast(id), outlook_.level_of(id), robots_ahead, robot.suitable};
  if (take_charger(round, request, Need::charges)) return true;
  const double turns = 1 + static_cast<double>(robots_ahead) / static_cast<double>(chargers_.cells().size());
  const double to_last =
      outlook_.forecast(id).to_charger(round.episode.robots[id].start.pose.cell, kMarginToBegin) +
      turns * outlook_.forecast(id).for_waiting(outlook_.forecast(id).turn());
  request.may_displace = [&](int holder) {
    return need(holder) == Need::tops_up ||
           (outlook_.level_of(id) < to_last && is_on_its_charger(round, holder) &&
            outlook_.fullness(holder) >= outlook_.fullness(id) + kLeadToGiveWay);
  };
  return take_charger(round, request, Need::charges);
}

void ChargerQueue::send_to_chargers(const Round& round, const std::set<int>& absent,
                                    std::span<const Cell> nearly_flat) {
  if (chargers_.cells().empty()) return;
  std::vector<std::pair<double, int>> by_level;
  for (int id = 0; id < std::ssize(robots_); ++id) {
    // One that is still at a long goal would only keep a charger from others.
    if (absent.contains(id) || round.work[id].has_open_goals() ||
        (!chargers_.held_by(id) && round.episode.robots[id].start.since >= round.episode.horizon))
      continue;
    by_level.emplace_back(outlook_.fullness(id), id);
    if (need(id) == Need::soon || (need(id) < Need::soon && outlook_.level_of(id) < outlook_.low_level(id)))
      set_need(round, id, chargers_.held_by(id) ? Need::charges : Need::waits);
  }
  std::ranges::sort(by_level);
  int robots_ahead = 0;
  for (const int id : by_level | std::views::values) {
    if (need(id) != Need::waits || find_charger(round, id, robots_ahead)) continue;
    ++robots_ahead;
    // A lane that fuller robots kept filling might never have room for this one.
    if (chargers_.are_in_lanes() &&
        std::ranges::count(nearly_flat, round.episode.robots[id].start.pose.cell) > 0)
      break;
  }
  for (const int id : by_level | std::views::values) {
    const double level = outlook_.level_of(id);
    if (robots_ahead == 0 && need(id) == Need::none &&
        level < outlook_.share(id, std::min(outlook_.battery(id).leave_at, kWorthToppingUp)))
      take_charger(round, {id, outlook_.forecast(id), level}, Need::tops_up);
    const auto charger = chargers_.held_by(id);
    if (need(id) != Need::charges || charger == round.episode.robots[id].start.pose.cell) continue;
    // A robot that has had to step aside docks again, and then stays until it has enough.
    const Robot& robot = robots_[id];
    add_docking(round.work[id], *charger,
                robot.has_docked ? time_for(robot.target - level, outlook_.battery(id).charging) : 0);
  }
}

Time ChargerQueue::idle_until(const Round& round) const {
  const Time notice = timing_.notice();
  Time soonest = kForever;
  for (int id = 0; id < std::ssize(robots_); ++id) {
    if (round.episode.robots[id].is_out()) continue;
    const Robot& robot = robots_[id];
    const double topping_up = outlook_.share(id, std::min(outlook_.battery(id).leave_at, kWorthToppingUp));
    const double low = std::max(chargers_.cells().empty() ? 0 : outlook_.low_level(id),
                                2 * outlook_.forecast(id).to_stop(notice));
    const double level = EnergyOutlook::gauge_at_start(round, id).level();
    if (robot.need == Need::soon || robot.need == Need::waits) return 0;
    if (robot.need == Need::none) {
      const double next_mark = level >= topping_up ? std::max(topping_up, low) : low;
      soonest = std::min(soonest, time_for(level - next_mark, outlook_.battery(id).standing));
    } else {
      const double target = robot.need == Need::charges ? robot.target : outlook_.battery(id).capacity;
      soonest = std::min(soonest, time_for(target - level, outlook_.battery(id).charging));
    }
  }
  // A charge is ended one period ahead.
  return round.episode.now + soonest - notice - 1;
}

}  // namespace kinofleet
