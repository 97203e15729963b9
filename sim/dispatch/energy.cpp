#include "kinofleet/sim/dispatch/energy.hpp"

#include <ranges>

namespace kinofleet {
namespace {

/// Tasks may never end, so this bounds the backlog that waits for the larger batteries.
constexpr std::size_t kMostSetAside = 64;

// The constants of this file were fitted on the suite `mixed`, whose batteries last a few tasks.

/// Margins for traffic: a robot takes a task with the first, and breaks it off once the second is too much.
constexpr double kMarginToBegin = 2;
constexpr double kMarginToGoOn = 1.4;

/// Shares of the capacity. A robot below the first, and below `leave_at`, tops up if it has nothing to do.
constexpr double kWorthToppingUp = 0.9;
constexpr double kAsGoodAsFull = 0.98;

/// A robot that cannot wait for its turn takes the charger of one that has this much more.
constexpr double kLeadToGiveWay = 0.25;

/// Rows plus columns.
constexpr int kQuietRadius = 16;

/// The goals that the robot is not committed to yet. A visit to a charger is given as a charge, so that it is
/// not taken for work.
std::vector<Goal> open_goals(Agenda& agenda) {
  std::vector<Goal> goals;
  agenda.for_each_goal([&](const Assignment& assignment, Goal goal, bool is_committed) {
    if (assignment.is_docking) goal.kind = ActionKind::charge;
    if (!is_committed) goals.push_back(goal);
    return true;
  });
  return goals;
}

void add_docking(Agenda& agenda, Cell charger, Time duration) {
  Assignment& docking = agenda.assignments.emplace_back();
  docking.trip.goals = {{ActionKind::visit, charger, duration}};
  docking.is_docking = true;
}

}  // namespace

Energy::Energy(const Power& power, const TaskRules& rules, Workload& work, const Reach& reach,
               const Access& access, const World& world, std::span<const Pose> starts, Timing timing)
    : rules_(rules),
      work_(work),
      reach_(reach),
      access_(access),
      timing_(timing),

      chargers_(power.chargers, starts.size()) {
  robots_.reserve(starts.size());
  const Fleet& fleet = world.fleet();
  for (int id = 0; id < std::ssize(starts); ++id) {
    if (id == 0 || fleet.kind_of(id) != fleet.kind_of(id - 1))
      forecasts_.emplace_back(power, id, fleet.model_of(id), timing.notice(), 2 * timing.halt);
    robots_.push_back({{power.of(id), starts[id], power.levels[id]}, &forecasts_.back()});
  }
  change_floor(world);
}

void Energy::change_floor(const World& world) {
  chargers_.change_floor(world, reach_);
  for (EnergyForecast& each : forecasts_) each.change_floor(world, chargers_.cells());
}

Time Energy::short_stay() const {
  Time shortest = kForever;
  for (const EnergyForecast& each : forecasts_)
    shortest = std::min(shortest, time_for(each.battery().capacity / 10, each.battery().standing));
  return shortest;
}

Time Energy::time_waited(Time now) const {
  Time waited = waited_;
  for (const Robot& robot : robots_)
    waited += robot.need == Need::waits ? std::max<Time>(0, now - robot.waiting_since) : 0;
  return waited;
}

void Energy::set_need(const Episode& episode, int id, Need need) {
  Robot& robot = robots_[id];
  if (need == robot.need) return;
  const auto queues = [](Need each) { return each == Need::soon || each == Need::waits ? 1 : 0; };
  queueing_ += queues(need) - queues(robot.need);
  if (robot.need == Need::waits) waited_ += std::max<Time>(0, episode.now - robot.waiting_since);
  if (need == Need::waits) robot.waiting_since = std::max(timing_.warm_up, episode.robots[id].start.since);
  if (robot.need <= Need::tops_up) robot.target = share(id, battery(id).leave_at);
  if (need == Need::none) robot.suitable.clear();
  robot.need = need;
}

/// The robot gives up its charger or its place in the queue, and its way there.
void Energy::release(Episode& episode, int id) {
  for (const Workload::OpenPart& part : work_.open_parts(episode, id)) {
    if (part.assignment.is_docking) work_.break_off(episode, part);
  }
  work_.tidy(id);
  leave_charger(episode, id);
}

void Energy::leave_charger(const Episode& episode, int id) {
  if (chargers_.held_by(id)) robots_[id].gauge.unplug(episode.robots[id].start.since);
  chargers_.release(id);
  set_need(episode, id, Need::none);
}

Gauge Energy::gauge_at_start(const Episode& episode, int robot) const {
  Gauge ahead = gauge(robot);
  for (const Action& action : episode.robots[robot].committed) ahead.add(action);
  ahead.rest_until(episode.robots[robot].start.since);
  return ahead;
}

double Energy::level_after_agenda(const Episode& episode, int robot) {
  return robots_[robot].level -
         forecast(robot).for_goals(episode.robots[robot].start, open_goals(work_[robot]), kMarginToBegin);
}

/// And free to leave it before the next episode's plans take effect.
bool Energy::is_on_its_charger(const Episode& episode, int robot) const {
  const Standing& start = episode.robots[robot].start;
  return chargers_.held_by(robot) == start.pose.cell &&
         start.since <= episode.now + episode.latency + timing_.period && !work_[robot].has_open_goals();
}

void Energy::review(Episode& episode, const std::set<int>& absent) {
  nearly_flat_.clear();
  for (int id = 0; id < std::ssize(robots_); ++id) {
    const auto charger = chargers_.held_by(id);
    if (absent.contains(id) ||
        (charger &&
         !(reach_.includes(*charger) && access_.may_charge(episode.robots[id].start.pose.cell, *charger))) ||
        chargers_.is_behind_halt(episode, reach_, id)) {
      if (need(id) != Need::none) release(episode, id);
      if (absent.contains(id)) continue;
    }
    if (chargers_.cells().empty()) set_need(episode, id, Need::none);
    robots_[id].level = gauge_at_start(episode, id).level();
    if (is_on_its_charger(episode, id)) finish_charge(episode, id);
    if (chargers_.cells().empty()) work_.resume(id);
    if (work_[id].put_off && need(id) == Need::none) set_need(episode, id, Need::soon);
    if (chargers_.cells().empty()) continue;
    recall_if_short(episode, id);
    const Cell cell = episode.robots[id].start.pose.cell;
    if (need(id) >= Need::waits && chargers_.held_by(id) != cell &&
        robots_[id].level < forecast(id).to_charger(cell, kMarginToBegin) + forecast(id).reserve())
      nearly_flat_.push_back(cell);
  }
  call_ahead_of_rush(episode, absent);
}

/// A robot that will have enough before the next episode stands for the rest as a goal, so that it can be
/// given its next task now, and the charger its next robot.
void Energy::finish_charge(Episode& episode, int id) {
  Robot& robot = robots_[id];
  robot.has_docked = true;
  const Time left = time_for(robot.target - robot.level, battery(id).charging);
  const bool is_full = !gauge_at_start(episode, id).is_plugged_in();
  if (!is_full && (robot.need != Need::charges || left > timing_.period)) return;
  release(episode, id);
  if (!is_full && left > 0) add_docking(work_[id], episode.robots[id].start.pose.cell, left);
  work_.resume(id);
}

/// Waits and detours may have eaten up the margin with which a task was taken. Tasks that are not begun then
/// go back to their source. So does one whose shelf has not been served, once that is put down again.
void Energy::recall_if_short(Episode& episode, int id) {
  const RobotState& state = episode.robots[id];
  Standing end = state.start;
  double level = robots_[id].level;
  const double reserve = forecast(id).reserve() * kMarginToGoOn / kMarginToBegin;
  std::optional<std::size_t> first_short;  // Of the assignments.
  work_[id].for_each_goal(
      [&, index = std::size_t{0}](const Assignment& assignment, const Goal& goal, bool is_committed) mutable {
        if (!is_committed && !assignment.is_docking) {
          level -= forecast(id).for_goals(end, {&goal, 1}, kMarginToGoOn) +
                   (goal.kind == ActionKind::serve ? forecast(id).for_standing(assignment.wait_in_lane) : 0);
          end = after_goal(end, goal, 0);
        }
        if (!is_committed && assignment.is_docking) level += watt_hours(battery(id).charging, goal.duration);
        if (&goal != &assignment.trip.goals.back()) return true;
        if (!is_committed && !assignment.is_docking &&
            level < forecast(id).to_charger(goal.cell, kMarginToGoOn) + reserve)
          first_short = index;
        ++index;
        return !first_short;
      });
  if (!first_short) return;

  Agenda& agenda = work_[id];
  for (const Workload::OpenPart& part : work_.open_parts(episode, id)) {
    const auto is_it = [&](const Assignment& each) { return &each == &part.assignment; };
    if (std::any_of(agenda.assignments.begin(), agenda.assignments.begin() + *first_short, is_it)) continue;
    if (part.first == 0) {
      work_.give_back(work_.break_off(episode, part));
    } else if (!part.is_lifted()) {
      work_.put_off(episode, part);
      set_need(episode, id, Need::soon);
      robots_[id].target = battery(id).capacity;
      ++broken_off_;
    } else if (part.goals()[0].kind == ActionKind::serve) {
      work_.put_shelf_back(episode, part, Assignment::Ending::returns, work_.place_for_shelf(episode, part));
      ++broken_off_;
    }
  }
  work_.tidy(id);
  if (need(id) == Need::none) set_need(episode, id, Need::soon);
}

/// If each robot worked until `go_at`, some might then find all chargers taken. The emptiest go early
/// instead.
void Energy::call_ahead_of_rush(const Episode& episode, const std::set<int>& absent) {
  int spare = chargers_.free_count() - queueing_;
  std::vector<std::pair<double, int>> by_hours_left;
  for (int id = 0; id < std::ssize(robots_); ++id) {
    if (need(id) == Need::none && !absent.contains(id) && !work_[id].assignments.empty() &&
        !work_[id].assignments.front().is_docking)
      by_hours_left.emplace_back((robots_[id].level - low_level(id)) /
                                     std::max(1e-9, battery(id).working_draw(rules_.carries_shelves)),
                                 id);
    spare += need(id) == Need::tops_up ? 1 : 0;
  }
  if (spare <= 0) return;
  std::ranges::sort(by_hours_left);
  bool is_rush_ahead = false;
  for (auto place = std::ssize(by_hours_left) - 1; place >= spare && !is_rush_ahead; --place) {
    const int id = by_hours_left[place].second;
    const auto turns = 1 + (place - spare) / std::ssize(chargers_.cells());
    is_rush_ahead =
        time_for(robots_[id].level - low_level(id), battery(id).working_draw(rules_.carries_shelves)) /
            turns <
        forecast(id).turn();
  }
  for (int place = 0; is_rush_ahead && place < spare; ++place) {
    const int id = by_hours_left[place].second;
    // A charge of under a third of the usual is not worth the drive.
    const Battery& own = battery(id);
    if (robots_[id].level < share(id, own.leave_at - (own.leave_at - own.go_at) / 3))
      set_need(episode, id, Need::soon);
  }
}

/// Traffic pushes a waiting robot about, and holds up one that is bound for its charger. So the robots round
/// one that is nearly flat take no task.
bool Energy::may_work(const Episode& episode, int robot) {
  const auto is_near = [&](Cell cell) {
    return episode.world.grid().cells_apart(cell, episode.robots[robot].start.pose.cell) <= kQuietRadius;
  };
  return need(robot) <= Need::tops_up && std::ranges::none_of(nearly_flat_, is_near) &&
         robots_[robot].refused_at != episode.now &&
         (chargers_.cells().empty() || level_after_agenda(episode, robot) >= low_level(robot));
}

double Energy::needed_for(int robot, std::span<const Goal> task) const {
  return forecast(robot).for_goals({{task[0].cell}}, task, kMarginToBegin) +
         forecast(robot).to_charger(task.back().cell, kMarginToBegin) + forecast(robot).reserve();
}

/// Whether a robot of another kind could do the task on a full battery, from the charger nearest to it.
bool Energy::suits_another_kind(int id, std::span<const Goal> task, const Episode& episode) const {
  for (int other = 0; other < std::ssize(robots_); ++other) {
    if (&forecast(other) == &forecast(id) || episode.robots[other].is_out()) continue;
    const double at_best = chargers_.cells().empty() ? robots_[other].level : share(other, kAsGoodAsFull);
    if (forecast(other).to_charger(task[0].cell, kMarginToBegin) + needed_for(other, task) <= at_best)
      return true;
  }
  return false;
}

bool Energy::accepts(const Episode& episode, Handout& handout, Time wait) {
  const int id = handout.to.robot;
  const std::span<const Goal> task = handout.trip.goals;
  const double level = level_after_agenda(episode, id);
  const double from_first_goal = needed_for(id, task);
  const Goal first{ActionKind::park, task[0].cell};
  const double alone =
      forecast(id).for_goals({{handout.to.cell}}, {&first, 1}, kMarginToBegin) + from_first_goal;
  // A robot that is fresh from a charger would gain nothing by queueing for one again.
  const bool is_fresh = level >= kWorthToppingUp * share(id, battery(id).leave_at);
  const double queues = forecast(id).for_standing(wait) +
                        (is_fresh ? 0 : forecast(id).reserve(queueing_) - forecast(id).reserve());
  if (alone + queues <= level) {
    if (need(id) == Need::tops_up) leave_charger(episode, id);
    return true;
  }
  // One refusal an episode is enough: the next task may well be as long, and there is no end to them.
  robots_[id].refused_at = episode.now;
  if ((is_fresh && alone <= level) || plan_charge_for(episode, id, task[0].cell, from_first_goal)) {
    work_.give_back(std::move(handout.trip));
  } else if (!suits_another_kind(id, task, episode)) {
    work_.give_up(handout.trip);
    ++too_long_;
  } else if (sets_aside_ && set_aside_.size() < kMostSetAside) {
    set_aside_.push_back(std::move(handout.trip));
    robots_[id].refused_at = -kForever;
  } else {
    work_.give_back(std::move(handout.trip));
    offered_too_long_.push_back(id);
  }
  return false;
}

bool Energy::look_past_long_tasks() {
  for (const int id : offered_too_long_) robots_[id].refused_at = -kForever;
  sets_aside_ = !offered_too_long_.empty();
  return sets_aside_;
}

void Energy::return_long_tasks() {
  for (Trip& trip : std::exchange(set_aside_, {})) work_.give_back(std::move(trip));
  offered_too_long_.clear();
  sets_aside_ = false;
}

/// Sends the robot to charge for a task that begins in this cell. Returns false if no charge would do.
bool Energy::plan_charge_for(const Episode& episode, int id, Cell first_goal, double from_there) {
  const double full = share(id, kAsGoodAsFull);
  // Another robot may have more, where none can charge.
  if (chargers_.cells().empty()) return from_there <= full && robots_[id].level < full;
  const Model model = episode.robots[id].start.model;
  const auto table = episode.world.travel_times().to({first_goal, false, std::nullopt, model});
  const auto needed_from = [&](Cell charger) {
    return watt_hours(kMarginToBegin * battery(id).working_draw(false), table->from_cell(charger)) +
           from_there;
  };
  std::vector<Cell> suitable;
  std::ranges::copy_if(chargers_.cells(), std::back_inserter(suitable),
                       [&](Cell charger) { return needed_from(charger) <= full; });
  const auto from_here =
      episode.world.travel_times().outwards_from(episode.robots[id].start.pose.cell, false, model);
  const auto is_in_range = [&](Cell charger) {
    return forecast(id).for_drive(from_here->from_cell(charger), kMarginToBegin) <= full;
  };
  if (std::ranges::none_of(suitable, is_in_range)) return false;

  Robot& robot = robots_[id];
  const auto held = chargers_.held_by(id);
  if (held && std::ranges::count(suitable, *held) == 0) leave_charger(episode, id);
  set_need(episode, id, chargers_.held_by(id) ? Need::charges : Need::soon);
  const double most_needed = std::max(robot.level, needed_from(std::ranges::max(suitable, {}, needed_from)));
  if (most_needed >= kAsGoodAsFull * share(id, battery(id).leave_at)) robot.target = battery(id).capacity;
  robot.suitable = std::move(suitable);
  return true;
}

bool Energy::take_charger(Episode& episode, const Chargers::Request& request, Need need) {
  const auto charger = chargers_.choose(episode, reach_, access_, request);
  if (!charger) return false;
  // A gauge knows one charger, so with another it would miss the end of the charge that is under way.
  const auto docks_elsewhere = [&](const Assignment& each) {
    return each.is_docking && each.trip.goals[0].cell != *charger;
  };
  if (std::ranges::any_of(work_[request.robot].assignments, docks_elsewhere)) return false;
  if (const auto holder = chargers_.holder_of(*charger)) release(episode, *holder);
  Robot& robot = robots_[request.robot];
  chargers_.give(request.robot, *charger);
  robot.has_docked = false;
  robot.gauge.rest_until(episode.robots[request.robot].before.since);
  robot.gauge.plug_in(*charger);
  set_need(episode, request.robot, need);
  return true;
}

/// A free one, or else one on which a robot only tops up. A robot that would run flat while it waited also
/// takes that of one which has much more.
bool Energy::find_charger(Episode& episode, int id, int robots_ahead) {
  const Robot& robot = robots_[id];
  Chargers::Request request{id, forecast(id), robot.level, robots_ahead, robot.suitable};
  if (take_charger(episode, request, Need::charges)) return true;
  const double turns = 1 + static_cast<double>(robots_ahead) / static_cast<double>(chargers_.cells().size());
  const double to_last = forecast(id).to_charger(episode.robots[id].start.pose.cell, kMarginToBegin) +
                         turns * forecast(id).for_waiting(forecast(id).turn());
  request.may_displace = [&](int holder) {
    return need(holder) == Need::tops_up || (robot.level < to_last && is_on_its_charger(episode, holder) &&
                                             fullness(holder) >= fullness(id) + kLeadToGiveWay);
  };
  return take_charger(episode, request, Need::charges);
}

void Energy::send_to_chargers(Episode& episode, const std::set<int>& absent) {
  if (chargers_.cells().empty()) return;
  std::vector<std::pair<double, int>> by_level;
  for (int id = 0; id < std::ssize(robots_); ++id) {
    // One that is still at a long goal would only keep a charger from others.
    if (absent.contains(id) || work_[id].has_open_goals() ||
        (!chargers_.held_by(id) && episode.robots[id].start.since >= episode.horizon))
      continue;
    by_level.emplace_back(fullness(id), id);
    if (need(id) == Need::soon || (need(id) < Need::soon && robots_[id].level < low_level(id)))
      set_need(episode, id, chargers_.held_by(id) ? Need::charges : Need::waits);
  }
  std::ranges::sort(by_level);
  int robots_ahead = 0;
  for (const int id : by_level | std::views::values) {
    if (need(id) != Need::waits || find_charger(episode, id, robots_ahead)) continue;
    ++robots_ahead;
    // A lane that fuller robots kept filling might never have room for this one.
    if (chargers_.are_in_lanes() && std::ranges::count(nearly_flat_, episode.robots[id].start.pose.cell) > 0)
      break;
  }
  for (const int id : by_level | std::views::values) {
    const double level = robots_[id].level;
    if (robots_ahead == 0 && need(id) == Need::none &&
        level < share(id, std::min(battery(id).leave_at, kWorthToppingUp)))
      take_charger(episode, {id, forecast(id), level}, Need::tops_up);
    const auto charger = chargers_.held_by(id);
    if (need(id) != Need::charges || charger == episode.robots[id].start.pose.cell) continue;
    // A robot that has had to step aside docks again, and then stays until it has enough.
    const Robot& robot = robots_[id];
    add_docking(work_[id], *charger,
                robot.has_docked ? time_for(robot.target - level, battery(id).charging) : 0);
  }
}

Time Energy::idle_until(const Episode& episode) const {
  const Time notice = timing_.notice();
  Time soonest = kForever;
  for (int id = 0; id < std::ssize(robots_); ++id) {
    if (episode.robots[id].is_out()) continue;
    const Robot& robot = robots_[id];
    const double topping_up = share(id, std::min(battery(id).leave_at, kWorthToppingUp));
    const double low =
        std::max(chargers_.cells().empty() ? 0 : low_level(id), 2 * forecast(id).to_stop(notice));
    const double level = gauge_at_start(episode, id).level();
    if (robot.need == Need::soon || robot.need == Need::waits) return 0;
    if (robot.need == Need::none) {
      const double next_mark = level >= topping_up ? std::max(topping_up, low) : low;
      soonest = std::min(soonest, time_for(level - next_mark, battery(id).standing));
    } else {
      const double target = robot.need == Need::charges ? robot.target : battery(id).capacity;
      soonest = std::min(soonest, time_for(target - level, battery(id).charging));
    }
  }
  // A charge is ended one period ahead.
  return episode.now + soonest - notice - 1;
}

bool Energy::can_afford_parking(const Episode& episode, int robot, Cell place) const {
  if (chargers_.cells().empty()) return true;
  const Goal way{ActionKind::park, place};
  const double kept = need(robot) == Need::waits ? forecast(robot).reserve(queueing_) : 0;
  return robots_[robot].level -
             forecast(robot).for_goals(episode.robots[robot].start, {&way, 1}, kMarginToBegin) >=
         forecast(robot).to_charger(place, kMarginToBegin) + kept;
}

Time Energy::latest_serve_end(int robot, Time now, const Goal& detach) const {
  Gauge ahead = gauge(robot);
  ahead.rest_until(now);
  const double spare = ahead.level() -
                       forecast(robot).for_goals(ahead.standing(), {&detach, 1}, kMarginToBegin) -
                       forecast(robot).to_charger(detach.cell, kMarginToBegin) - forecast(robot).reserve();
  return now + time_for(spare, battery(robot).standing);
}

}  // namespace kinofleet
