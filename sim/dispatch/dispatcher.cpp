#include "kinofleet/sim/dispatch/dispatcher.hpp"

#include <algorithm>
#include <utility>

namespace kinofleet {

Dispatcher::Dispatcher(const World& world, const TaskRules& rules, std::span<const Pose> starts,
                       const std::optional<Power>& power, Energy::Timing timing)
    : rules_(rules),
      work_(rules, world.grid(), starts.size()),
      recovery_(rules, work_),
      closures_(rules, work_, timing.period),
      deferral_(rules, work_, closures_.access()),
      energy_(power ? std::make_unique<Energy>(*power, rules, work_, recovery_.reach(), closures_.access(),
                                               world, starts, timing)
                    : nullptr),
      stations_(rules, work_, recovery_.reach(), closures_.access(),
                energy_ ? energy_->short_stay() : kForever),
      parking_(world, starts.size()) {}

/// Catches up with robots that are out for good, and with the calendar.
void Dispatcher::adapt_to_floor(Episode& episode) {
  const bool has_new_obstacle = recovery_.review(episode);
  if (has_new_obstacle) stations_.change_floor();
  if (has_new_obstacle && energy_) energy_->change_floor(episode.world);
  closures_.survey(episode);
  const Access& access = closures_.access();
  if (std::exchange(access_revision_, access.revision()) != access.revision() || has_new_obstacle)
    parking_.change_floor(closures_.world(), recovery_.reach(), access);

  unavailable_ = recovery_.absent();
  if (rules_.calendar->empty()) return;
  for (const Station& station : rules_.stations) {
    if (!access.can_reach(station.cell, true, station.cell))
      work_.source().cut_stay_short(station.cell, episode.now);
  }
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if (!recovery_.is_retired(robot)) deferral_.review(episode, robot);
    if (deferral_.is_away(episode, robot)) unavailable_.insert(robot);
  }
}

void Dispatcher::give_goals(Episode& episode) {
  for (int robot = 0; robot < work_.robot_count(); ++robot)
    work_[robot].committed_goals = count_goals(episode.robots[robot].committed);
  adapt_to_floor(episode);
  if (energy_) energy_->review(episode, recovery_.absent());
  for (int robot = 0; energy_ && robot < work_.robot_count(); ++robot) {
    const auto& assignments = work_[robot].assignments;
    if (!assignments.empty() && assignments[0].ending == Assignment::Ending::returns)
      stations_.make_way_for(episode, robot);
  }
  const auto hand_out_work = [&] {
    do {
      stations_.admit(episode);
    } while (assign_tasks(episode) || recovery_.relieve_halted_robots(episode));
  };
  hand_out_work();
  if (energy_ && energy_->look_past_long_tasks()) {
    hand_out_work();
    energy_->return_long_tasks();
  }
  if (energy_) energy_->send_to_chargers(episode, recovery_.absent());
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    publish(episode, robot);
    if (const auto charger = energy_ ? energy_->chargers().held_by(robot) : std::nullopt)
      episode.robots[robot].goals.push_back({ActionKind::park, *charger, 0, {}, ParkReason::idle});
  }
  park_idle_robots(episode);
}

Time Dispatcher::idle_until(const Episode& episode) const {
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if (!work_[robot].assignments.empty() || work_[robot].put_off) return 0;
  }
  return std::min({work_.source().idle_until(), closures_.idle_until(episode.now),
                   energy_ ? energy_->idle_until(episode) : kForever});
}

void Dispatcher::begin_serve(int robot, Time now) {
  const Trip& trip = work_[robot].assignments.at(0).trip;
  const Time latest = energy_ ? energy_->latest_serve_end(robot, now, trip.goals.back()) : kForever;
  work_.source().begin_serve(trip, robot, {now, latest});
}

Time Dispatcher::serve_end(int robot, Time now) {
  return work_.source().serve_end(work_[robot].assignments.at(0).trip, now);
}

std::optional<Cell> Dispatcher::station_ahead(int robot) const {
  if (work_[robot].assignments.empty()) return std::nullopt;
  const Assignment& first = work_[robot].assignments.front();
  const Goal& next = first.trip.goals[first.goals_done];
  return next.kind == ActionKind::serve ? std::optional(next.cell) : std::nullopt;
}

/// None if the robot has enough to do, or too little energy.
std::optional<Applicant> Dispatcher::apply(const Episode& episode, int robot) {
  Agenda& agenda = work_[robot];
  bool has_room = !unavailable_.contains(robot) && deferral_.first_held_back(episode, robot) == nullptr;
  Standing end = episode.robots[robot].start;
  agenda.for_each_goal([&, goals = 0](Assignment& assignment, const Goal& goal, bool is_committed) mutable {
    has_room = has_room && ++goals < rules_.look_ahead && !assignment.is_held_at(goal);
    if (!is_committed)
      end = after_goal(end, goal, end.since + episode.world.least_travel_time(end, goal.cell));
    return has_room;
  });
  const Time soon = episode.now + episode.latency + rules_.notice;
  if (!has_room || end.since >= soon) return std::nullopt;
  if (energy_ && !energy_->may_work(episode, robot)) return std::nullopt;
  return Applicant{robot, end.pose.cell, end.since - episode.now};
}

/// Gives each robot at most one more task. Returns whether any was handed out.
bool Dispatcher::assign_tasks(const Episode& episode) {
  std::vector<Applicant> applicants;
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if (const auto applicant = apply(episode, robot)) applicants.push_back(*applicant);
  }
  std::ranges::stable_sort(applicants, {}, &Applicant::free_in);
  std::vector<Handout> handed =
      work_.ask_for_trips(episode, recovery_.reach(), closures_.access(), unavailable_, applicants);
  for (Handout& handout : handed) {
    Trip& trip = handout.trip;
    if (trip.station) trip.goal_of(ActionKind::serve).duration = stations_.expected_serve(trip);
    if (!energy_ || energy_->accepts(episode, handout, stations_.work_ahead_of(episode, trip)))
      work_.assign(std::move(handout), episode.now);
  }
  return !handed.empty();
}

/// Gives the planner the goals that the robot is not committed to, up to a station that has not admitted it,
/// or a goal that is cut off.
void Dispatcher::publish(Episode& episode, int id) {
  RobotState& robot = episode.robots[id];
  const Goal* held_back = deferral_.first_held_back(episode, id);
  work_[id].for_each_goal([&](Assignment& assignment, const Goal& goal, bool is_committed) {
    if (is_committed) return true;
    const Cell shelf_cell =
        goal.kind == ActionKind::serve ? work_.shelves()[*assignment.trip.shelf].cell : goal.cell;
    if (robot.goals.empty() && robot.start.loaded) robot.shelf_cell = shelf_cell;
    if (!assignment.is_held_at(goal) && &goal != held_back) {
      robot.goals.push_back(goal);
      return true;
    }
    // Under its shelf it blocks no aisle.
    const Cell place =
        assignment.clearance == Assignment::Clearance::lining_up ? assignment.place_in_lane : shelf_cell;
    const Cell from = robot.goals.empty() ? robot.start.pose.cell : robot.goals.back().cell;
    if (goal.kind == ActionKind::serve && closures_.access().can_reach(from, true, place))
      robot.goals.push_back({ActionKind::park, place, 0, {}, ParkReason::awaits_station});
    return false;
  });
}

void Dispatcher::park_idle_robots(Episode& episode) {
  std::vector<Parking::IdleRobot> idle;
  for (int id = 0; id < work_.robot_count(); ++id) {
    const RobotState& robot = episode.robots[id];
    if (robot.goals.empty() && !recovery_.is_retired(id))
      idle.push_back({id, robot.start.pose.cell, robot.start.loaded});
  }
  std::set<Cell> goals;
  for (std::size_t id = 0; !idle.empty() && id < episode.robots.size(); ++id) {
    for (const Goal& goal : episode.robots[id].goals) goals.insert(goal.cell);
  }
  parking_.update(idle, goals);
  for (const auto [robot, cell, loaded] : idle) {
    std::optional<Cell> place = parking_.place_of(robot);
    if (place && energy_ && !energy_->can_afford_parking(episode, robot, *place)) place.reset();
    if (!place && closures_.access().is_in_area(cell))
      place = deferral_.refuge(episode, closures_.world().grid(), robot);
    // A robot with no goal at all gives way in any direction, also into a lane that has become a trap.
    if (!place && episode.obstacles > 0 && episode.world.grid().has_closed_ways() &&
        recovery_.reach().includes(cell))
      place = cell;
    if (place) episode.robots[robot].goals.push_back({ActionKind::park, *place, 0, {}, ParkReason::idle});
  }
}

}  // namespace kinofleet
