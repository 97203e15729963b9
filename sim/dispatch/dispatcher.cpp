#include "kinofleet/sim/dispatch/dispatcher.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/sim/dispatch/deferral.hpp"
#include "kinofleet/sim/tasks/assigners.hpp"

namespace kinofleet {
namespace {

Time longest_usual_stay(std::span<const Owned<Errands>> errands) {
  Time longest = kForever;
  for (const auto& kind : errands) longest = std::min(longest, kind->longest_usual_stay());
  return longest;
}

void count_committed_goals(const Round& round) {
  for (int robot = 0; robot < round.work.robot_count(); ++robot)
    round.work[robot].committed_goals = count_goals(round.episode.robots[robot].committed);
}

}  // namespace

Dispatcher::Dispatcher(const TaskRules& rules, Workload work, Owned<StorageRule> storage,
                       std::vector<Owned<Errands>> errands)
    : rules_(rules),
      work_(std::move(work)),
      errands_(std::move(errands)),
      stations_(std::move(storage), longest_usual_stay(errands_)) {}

void Dispatcher::review(const Scene& scene) {
  const Round round = round_for(scene);
  count_committed_goals(round);
  recovery_.review(round);
  if (std::exchange(floor_revision_, round.floor.revision()) != round.floor.revision()) {
    stations_.change_floor();
    for (const auto& kind : errands_) kind->change_floor(round.floor);
  }
  unavailable_ = recovery_.absent();
  if (!rules_.calendar->empty()) {
    for (const Station& station : rules_.stations) {
      if (!round.floor.access().can_reach(station.cell, true, station.cell))
        work_.source().cut_stay_short(station.cell, round.episode.now);
    }
    for (int robot = 0; robot < work_.robot_count(); ++robot) {
      if (!recovery_.is_retired(robot)) Deferral(round).review(robot);
      if (Deferral(round).is_away(robot)) unavailable_.insert(robot);
    }
  }
  for (const auto& kind : errands_) kind->review(round, recovery_.absent());
}

/// Each pass gives a robot at most one more trip.
void Dispatcher::hand_out_trips(const Scene& scene) {
  const Round round = round_for(scene);
  const auto wants_more = [&](const Owned<Errands>& kind) { return kind->wants_more_offers(round); };
  for (bool goes_on = true; goes_on;) {
    std::vector<Handout> handed =
        offer_ ? work_.source().pool().close_offer(*offer_, *answer_) : ask_for_trips(round);
    if (awaits_answer()) return;
    offer_.reset();
    answer_.reset();
    rules_seconds_ += since_asked_.seconds();
    accept(round, handed);
    goes_on = !handed.empty() || recovery_.relieve_halted_robots(round) ||
              std::ranges::any_of(errands_, wants_more);
  }
}

/// None if the robot has enough to do, or must run another errand first.
std::optional<Applicant> Dispatcher::apply(const Round& round, int robot) {
  const Episode& episode = round.episode;
  bool has_room = !unavailable_.contains(robot) && Deferral(round).first_held_back(robot) == nullptr;
  Standing end = episode.robots[robot].start;
  work_[robot].for_each_goal(
      [&, goals = 0](Assignment& assignment, const Goal& goal, bool is_committed) mutable {
        has_room = has_room && ++goals < rules_.look_ahead && !assignment.is_held_at(goal);
        if (!is_committed)
          end = after_goal(end, goal, end.since + episode.world.least_travel_time(end, goal.cell));
        return has_room;
      });
  const Time soon = episode.now + episode.latency + rules_.notice;
  const auto allows = [&](const Owned<Errands>& kind) { return kind->allows_work(round, robot); };
  if (!has_room || end.since >= soon || !std::ranges::all_of(errands_, allows)) return std::nullopt;
  return Applicant{robot, end.pose.cell, end.since - episode.now};
}

/// If the trips go through an assigner, it returns none, and may open an offer.
std::vector<Handout> Dispatcher::ask_for_trips(const Round& round) {
  stations_.admit(round);
  std::vector<Applicant> applicants;
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if (const auto applicant = apply(round, robot)) applicants.push_back(*applicant);
  }
  std::ranges::stable_sort(applicants, {}, &Applicant::free_in);
  since_asked_ = Stopwatch();
  const Situation situation{round.episode, round.floor, work_.shelves(), unavailable_};
  std::vector<Handout> handed = work_.source().hand_out(situation, applicants);
  offer_ = work_.source().pool().open_offer(situation, applicants);
  return handed;
}

std::optional<std::string> Dispatcher::answer(std::vector<Pairing> pairs) {
  auto fault = find_pairing_fault(offer_->applicants.size(), offer_->places.size(), pairs);
  if (!fault) answer_ = std::move(pairs);
  return fault;
}

void Dispatcher::accept(const Round& round, std::vector<Handout>& handed) {
  work_.take_over(handed, round.episode.world);
  for (Handout& handout : handed) {
    Trip& trip = handout.trip;
    if (trip.station) trip.goal_of(ActionKind::serve).duration = stations_.expected_serve(round, trip);
    const auto accepts = [&](const Owned<Errands>& kind) {
      return kind->accepts(round, handout, [&] { return stations_.work_ahead_of(round, trip); });
    };
    if (std::ranges::all_of(errands_, accepts)) work_.assign(std::move(handout), round.episode.now);
  }
}

void Dispatcher::begin_errands(const Scene& scene) {
  for (const auto& kind : errands_) kind->begin(round_for(scene), recovery_.absent());
}

void Dispatcher::give_goals(const Scene& scene) {
  const Round round = round_for(scene);
  count_committed_goals(round);
  std::vector<int> idle;
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    publish(round, robot);
    if (!recovery_.is_retired(robot)) idle.push_back(robot);
  }
  for (const auto& kind : errands_) {
    std::erase_if(idle, [&](int robot) { return !round.episode.robots[robot].goals.empty(); });
    kind->give_stays(round, idle);
  }
}

const char* Dispatcher::why_no_goal(const Round& round, int robot) const {
  if (recovery_.is_retired(robot)) return why::kCutOff;
  for (const auto& kind : errands_) {
    if (const char* reason = kind->keeps_busy(robot)) return reason;
  }
  if (rules_.calendar->off_duty(robot).covers(round.episode.now)) return why::kOffDuty;
  return round.floor.access().is_stranded(round.episode.robots[robot].start.pose.cell) ? why::kAreaClosed
                                                                                       : why::kNoTask;
}

/// Gives the planner the goals that the robot is not committed to, up to a station that has not admitted it,
/// or a goal that is cut off.
void Dispatcher::publish(const Round& round, int id) {
  RobotState& robot = round.episode.robots[id];
  Agenda& agenda = work_[id];
  agenda.stay.reset();
  agenda.hold = {0, why_no_goal(round, id)};
  const Goal* held_back = Deferral(round).first_held_back(id);
  agenda.for_each_goal([&](Assignment& assignment, const Goal& goal, bool is_committed) {
    const bool is_held = !is_committed && (assignment.is_held_at(goal) || &goal == held_back);
    agenda.hold.goals_before += is_held ? 0 : 1;
    if (is_committed) return true;
    const bool is_serve = goal.kind == ActionKind::serve;
    const Cell shelf_cell = is_serve ? work_.shelves()[*assignment.trip.shelf].cell : goal.cell;
    if (robot.goals.empty() && robot.start.loaded) robot.shelf_cell = shelf_cell;
    if (!is_held) {
      robot.goals.push_back(goal);
      return true;
    }
    const bool lines_up = assignment.clearance == Assignment::Clearance::lining_up;
    const bool is_closed = is_serve && is_on_break(goal.cell, round.episode.now);
    agenda.hold.why = is_closed            ? why::kStationClosed
                      : &goal == held_back ? why::kAreaClosed
                                           : why::kAdmission;
    if (lines_up && !is_closed && &goal != held_back) agenda.hold.only_at = assignment.place_in_lane;
    // Under its shelf it blocks no aisle.
    const Cell place = lines_up ? assignment.place_in_lane : shelf_cell;
    const Cell from = robot.goals.empty() ? robot.start.pose.cell : robot.goals.back().cell;
    if (is_serve && round.floor.access().can_reach(from, true, place))
      robot.goals.push_back({ActionKind::park, place, 0, {}, ParkReason::awaits_station});
    return false;
  });
}

Time Dispatcher::idle_until(const Scene& scene) {
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if (!work_[robot].assignments.empty() || work_[robot].put_off) return 0;
  }
  Time first = std::min(work_.source().idle_until(), scene.floor.closures().idle_until(scene.episode.now));
  for (const auto& kind : errands_) first = std::min(first, kind->idle_until(round_for(scene)));
  return first;
}

void Dispatcher::begin_serve(int robot, Time now, std::span<const Gauge> gauges) {
  const Trip& trip = work_[robot].assignments.at(0).trip;
  Time latest = kForever;
  for (const auto& kind : errands_)
    latest = std::min(latest, kind->latest_serve_end(gauges, robot, now, trip));
  work_.source().begin_serve(trip, robot, {now, latest});
}

Time Dispatcher::longest_goal_in(const std::vector<Cell>& cells) const {
  Time longest = 0;
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    for (const Assignment& assignment : work_[robot].assignments) {
      for (const Goal& goal : std::span(assignment.trip.goals).subspan(assignment.goals_done)) {
        const bool can_be_cut = goal.kind == ActionKind::serve && work_.source().is_live();
        if (!can_be_cut && std::ranges::binary_search(cells, goal.cell))
          longest = std::max(longest, goal.duration);
      }
    }
  }
  return longest;
}

bool Dispatcher::has_task(int robot) const {
  return !work_[robot].assignments.empty() || work_[robot].put_off ||
         std::ranges::any_of(errands_, [&](const auto& kind) { return kind->keeps_busy(robot) != nullptr; });
}

WaitReason Dispatcher::reason_to_wait(int robot, Time now) const {
  const Agenda::Hold& hold = work_[robot].hold;
  if (hold.goals_before <= 0) return {hold.why, hold.only_at, !has_task(robot)};
  const std::optional<Cell> station = station_ahead(robot);
  return station && is_on_break(*station, now) ? WaitReason{why::kStationClosed, kNoCell, false}
                                               : WaitReason{why::kTraffic, kNoCell, false};
}

std::optional<Cell> Dispatcher::station_ahead(int robot) const {
  if (work_[robot].assignments.empty()) return std::nullopt;
  const Assignment& first = work_[robot].assignments.front();
  const Goal& next = first.trip.goals[first.goals_done];
  return next.kind == ActionKind::serve ? std::optional(next.cell) : std::nullopt;
}

ErrandTally Dispatcher::errand_tally(Time end) const {
  ErrandTally tally;
  for (const auto& kind : errands_) kind->add_to(tally, end);
  return tally;
}

}  // namespace kinofleet
