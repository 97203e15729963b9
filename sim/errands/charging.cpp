#include "kinofleet/sim/errands/charging.hpp"

namespace kinofleet {
namespace {

/// Tasks may never end, so this bounds the backlog that waits for the larger batteries.
constexpr std::size_t kMostSetAside = 64;

/// Rows plus columns.
constexpr int kQuietRadius = 16;

/// A robot that could drive for this long is not nearly flat, however much of its reserve it has used.
constexpr Time kLongestPushing = 300 * kSecond;

/// A stay that can be cut short is, if this robot stands in the queue lane behind it.
void make_way_for(const Round& round, int robot) {
  for (const Station& station : round.rules.stations) {
    if (std::ranges::count(station.queue, round.episode.robots[robot].start.pose.cell) > 0)
      round.work.source().cut_stay_short(station.cell, round.episode.now);
  }
}

}  // namespace

void Charging::review(const Round& round, const std::set<int>& absent) {
  queue_.foresee_closures(round);
  nearly_flat_.clear();
  for (int id = 0; id < round.work.robot_count(); ++id) {
    queue_.review(round, id, absent.contains(id));
    if (absent.contains(id) || !has_chargers()) continue;
    recall_if_short(round, id);
    const Cell cell = round.episode.robots[id].start.pose.cell;
    const EnergyForecast& forecast = outlook().forecast(id);
    if (queue_.need(id) >= Need::waits && queue_.chargers().held_by(id) != cell &&
        outlook().level_of(id) < forecast.to_charger(cell, kMarginToBegin) +
                                     std::min(forecast.reserve(), forecast.for_drive(kLongestPushing, 1)))
      nearly_flat_.push_back(cell);
  }
  queue_.call_ahead_of_rush(round, absent);
  for (int id = 0; id < round.work.robot_count(); ++id) {
    const auto& assignments = round.work[id].assignments;
    if (!assignments.empty() && assignments[0].ending == Assignment::Ending::returns) make_way_for(round, id);
  }
}

/// Of the robot's assignments, the first after which it could not get to a charger.
std::optional<std::size_t> Charging::first_short_of_energy(const Round& round, int id) const {
  const RobotState& state = round.episode.robots[id];
  Standing end = state.start;
  double level = outlook().level_of(id);
  const double reserve = outlook().forecast(id).reserve() * kMarginToGoOn / kMarginToBegin;
  std::optional<std::size_t> first_short;
  round.work[id].for_each_goal([&, index = std::size_t{0}](const Assignment& assignment, const Goal& goal,
                                                           bool is_committed) mutable {
    if (!is_committed && assignment.is_task()) {
      level -=
          outlook().forecast(id).for_goals(end, {&goal, 1}, kMarginToGoOn) +
          (goal.kind == ActionKind::serve ? outlook().forecast(id).for_standing(assignment.wait_in_lane) : 0);
      end = after_goal(end, goal, 0);
    }
    if (!is_committed && !assignment.is_task())
      level += watt_hours(outlook().battery(id).charging, goal.duration);
    if (&goal != &assignment.trip.goals.back()) return true;
    if (!is_committed && assignment.is_task() &&
        level < outlook().forecast(id).to_charger(goal.cell, kMarginToGoOn) + reserve)
      first_short = index;
    ++index;
    return !first_short;
  });
  return first_short;
}

/// Waits and detours may have eaten up the margin with which a task was taken. Tasks that are not begun then
/// go back to their source. So does one whose shelf has not been served, once that is put down again.
void Charging::recall_if_short(const Round& round, int id) {
  const auto first_short = first_short_of_energy(round, id);
  if (!first_short) return;
  Agenda& agenda = round.work[id];
  for (const Workload::OpenPart& part : round.work.open_parts(round.episode, id)) {
    const auto is_it = [&](const Assignment& each) { return &each == &part.assignment; };
    if (std::any_of(agenda.assignments.begin(), agenda.assignments.begin() + *first_short, is_it)) continue;
    if (part.first == 0) {
      round.work.give_back(round.work.break_off(round.episode, part));
    } else if (!part.is_lifted()) {
      round.work.put_off(round.episode, part);
      queue_.call(round, id, true);
      ++broken_off_;
    } else if (part.goals()[0].kind == ActionKind::serve) {
      round.work.put_shelf_back(round.episode, part, Assignment::Ending::returns,
                                round.work.place_for_shelf(round.episode, part));
      ++broken_off_;
    }
  }
  round.work.tidy(id);
  queue_.call(round, id, false);
}

/// Traffic pushes a waiting robot about, and holds up one that is bound for its charger. So the robots round
/// one that is nearly flat take no task.
bool Charging::allows_work(const Round& round, int robot) {
  const auto is_near = [&](Cell cell) {
    return round.episode.world.grid().cells_apart(cell, round.episode.robots[robot].start.pose.cell) <=
           kQuietRadius;
  };
  return queue_.need(robot) <= Need::tops_up && std::ranges::none_of(nearly_flat_, is_near) &&
         refused_at_[robot] != round.episode.now &&
         (!has_chargers() || outlook().level_after_agenda(round, robot) >= outlook().low_level(robot));
}

bool Charging::accepts(const Round& round, Handout& handout, const std::function<Time()>& wait) {
  const int id = handout.to.robot;
  const std::span<const Goal> task = handout.trip.goals;
  const double level = outlook().level_after_agenda(round, id);
  const double from_first_goal = outlook().needed_for(id, task);
  const Goal first{ActionKind::park, task[0].cell};
  const double alone =
      outlook().forecast(id).for_goals({{handout.to.cell}}, {&first, 1}, kMarginToBegin) + from_first_goal;
  // A robot that is fresh from a charger would gain nothing by queueing for one again.
  const bool is_fresh = level >= kWorthToppingUp * outlook().share(id, outlook().battery(id).leave_at);
  const double queues =
      outlook().forecast(id).for_standing(wait()) +
      (is_fresh ? 0 : outlook().forecast(id).reserve(queue_.queueing()) - outlook().forecast(id).reserve());
  if (alone + queues <= level) {
    if (queue_.need(id) == Need::tops_up) queue_.leave_charger(round, id);
    return true;
  }
  // One refusal an episode is enough: the next task may well be as long, and there is no end to them.
  refused_at_[id] = round.episode.now;
  if ((is_fresh && alone <= level) || queue_.plan_charge_for(round, id, task[0].cell, from_first_goal)) {
    round.work.give_back(std::move(handout.trip));
  } else if (!outlook().suits_another_kind(round, id, task)) {
    round.work.give_up(handout.trip);
    ++too_long_;
  } else if (sets_aside_ && set_aside_.size() < kMostSetAside) {
    set_aside_.push_back(std::move(handout.trip));
    refused_at_[id] = -kForever;
  } else {
    round.work.give_back(std::move(handout.trip));
    offered_too_long_.push_back(id);
  }
  return false;
}

/// The robot must be able to go there, and from there to a charger. Otherwise it had better stay and give
/// way.
bool Charging::allows_stay(const Round& round, int robot, Cell place) const {
  if (!has_chargers()) return true;
  const Goal way{ActionKind::park, place};
  const double kept =
      queue_.need(robot) == Need::waits ? outlook().forecast(robot).reserve(queue_.queueing()) : 0;
  return outlook().level_of(robot) - outlook().forecast(robot).for_goals(round.episode.robots[robot].start,
                                                                         {&way, 1}, kMarginToBegin) >=
         outlook().forecast(robot).to_charger(place, kMarginToBegin) + kept;
}

/// The robot must still put its shelf down and get to a charger.
Time Charging::latest_serve_end(std::span<const Gauge> gauges, int robot, Time now, const Trip& trip) const {
  const Goal& detach = trip.goals.back();
  Gauge ahead = gauges[robot];
  ahead.rest_until(now);
  const double spare =
      ahead.level() - outlook().forecast(robot).for_goals(ahead.standing(), {&detach, 1}, kMarginToBegin) -
      outlook().forecast(robot).to_charger(detach.cell, kMarginToBegin) - outlook().forecast(robot).reserve();
  return now + time_for(spare, outlook().battery(robot).standing);
}

/// The robots that were offered a task for a larger battery ask again, once the others have had theirs.
/// Meanwhile such tasks are set aside, or they would be offered without end.
bool Charging::wants_more_offers(const Round& round) {
  sets_aside_ = !sets_aside_ && !offered_too_long_.empty();
  if (sets_aside_) {
    for (const int id : offered_too_long_) refused_at_[id] = -kForever;
    return true;
  }
  for (Trip& trip : std::exchange(set_aside_, {})) round.work.give_back(std::move(trip));
  offered_too_long_.clear();
  return false;
}

void Charging::give_stays(const Round& round, std::span<const int> /*idle*/) {
  for (int id = 0; id < round.work.robot_count(); ++id) {
    if (const auto charger = queue_.chargers().held_by(id)) round.send(id, {*charger, Purpose::charge});
  }
}

void Charging::add_to(ErrandTally& tally, Time end) const {
  tally.waited_for_chargers += queue_.time_waited(end);
  tally.tasks_too_long += too_long_;
  tally.tasks_broken_off += broken_off_;
}

}  // namespace kinofleet
