#include "kinofleet/sim/tasks/dispatcher.hpp"

#include <algorithm>
#include <utility>

namespace kinofleet {

Dispatcher::Dispatcher(const World& world, const TaskRules& rules, std::size_t robots, Charging* charging)
    : rules_(rules),
      live_(rules.live()),
      charging_(charging),
      shelves_(rules.shelves, world.grid().cells_of(Terrain::storage)),
      supply_(rules, reach_, shelves_, robots),
      agendas_(robots),
      parking_(world, robots) {}

void Dispatcher::give_goals(Episode& episode) {
  for (std::size_t robot = 0; robot < agendas_.size(); ++robot)
    agendas_[robot].committed_goals = count_goals(episode.robots[robot].committed);
  if (std::exchange(obstacles_, episode.obstacles) != episode.obstacles) adapt_to_obstacles(episode);
  if (charging_ != nullptr) finish_charges(episode);
  do {
    admit_to_stations(episode);
  } while (assign_tasks(episode));
  if (charging_ != nullptr) send_to_chargers(episode);
  for (int robot = 0; robot < std::ssize(agendas_); ++robot) {
    publish(episode.robots[robot], agendas_[robot]);
    if (const auto charger = charging_ != nullptr ? charging_->charger_of(robot) : std::nullopt)
      episode.robots[robot].goals.push_back({ActionKind::park, *charger, 0, {}, ParkReason::idle});
  }
  park_idle_robots(episode);
}

void Dispatcher::begin_serve(int robot, Time now) {
  const Trip& trip = trip_of(robot);
  live_->begin_serve(
      trip, robot,
      {now, charging_ != nullptr ? charging_->latest_serve_end(robot, now, trip.goals.back()) : kForever});
}

std::optional<Time> Dispatcher::finish_goal(int robot, Time time) {
  Agenda& agenda = agendas_[robot];
  Assignment& first = agenda.assignments.front();
  const ActionKind kind = first.trip.goals[first.goals_done++].kind;
  if (kind == ActionKind::serve || kind == ActionKind::detach) shelves_.move_on(first.trip);
  if (kind == ActionKind::detach) shelves_.release(first.trip);
  if (first.goals_done < first.trip.goals.size()) return std::nullopt;
  const Assignment done = std::move(first);
  agenda.assignments.pop_front();
  if (done.is_docking) agenda.last_task_end = time;
  if (done.is_docking) return std::nullopt;
  if (done.ending != Assignment::Ending::breaks_off) supply_.close(done.trip);
  if (done.ending != Assignment::Ending::completes) return std::nullopt;
  return time - std::max(done.assigned, std::exchange(agenda.last_task_end, time));
}

std::optional<Cell> Dispatcher::station_ahead(int robot) const {
  if (agendas_[robot].assignments.empty()) return std::nullopt;
  const Assignment& first = agendas_[robot].assignments.front();
  const Goal& next = first.trip.goals[first.goals_done];
  return next.kind == ActionKind::serve ? std::optional(next.cell) : std::nullopt;
}

std::optional<Applicant> Dispatcher::apply(const Episode& episode, int robot) {
  Agenda& agenda = agendas_[robot];
  bool has_room = agenda.duty == Agenda::Duty::in_service && agenda.refused_at != episode.now;
  Standing end = episode.robots[robot].start;
  agenda.for_each_goal([&, goals = 0](Assignment& assignment, const Goal& goal, bool is_committed) mutable {
    has_room = has_room && ++goals < rules_.look_ahead && !assignment.is_held_at(goal);
    if (!is_committed)
      end = after_goal(end, goal,
                       end.since + episode.world.least_travel_time(end.pose.cell, goal.cell, end.loaded));
    return has_room;
  });
  const Time soon = live_ != nullptr ? episode.now + episode.latency + rules_.notice : episode.horizon;
  if (!has_room || end.since >= soon) return std::nullopt;
  if (charging_ != nullptr && !charging_->may_work(robot, level_after_agenda(episode, robot)))
    return std::nullopt;
  return Applicant{robot, end.pose.cell, end.since - episode.now};
}

bool Dispatcher::assign_tasks(const Episode& episode) {
  std::vector<Applicant> applicants;
  for (int robot = 0; robot < std::ssize(agendas_); ++robot) {
    if (const auto applicant = apply(episode, robot)) applicants.push_back(*applicant);
  }
  std::ranges::stable_sort(applicants, {}, &Applicant::free_in);
  std::vector<Handout> handed = supply_.hand_out(episode, applicants);
  for (Handout& handout : handed) {
    if (charging_ != nullptr && !has_energy_for(episode, handout)) continue;
    auto& [applicant, trip] = handout;
    using Clearance = Assignment::Clearance;
    const Clearance clearance = trip.station ? Clearance::not_asked : Clearance::granted;
    agendas_[applicant.robot].assignments.push_back({std::move(trip), episode.now, clearance});
  }
  return !handed.empty();
}

void Dispatcher::publish(RobotState& robot, Agenda& agenda) {
  agenda.for_each_goal([&](Assignment& assignment, const Goal& goal, bool is_committed) {
    if (is_committed) return true;
    const Cell shelf_cell =
        goal.kind == ActionKind::serve ? shelves_[*assignment.trip.shelf].cell : goal.cell;
    if (robot.goals.empty() && robot.start.loaded) robot.shelf_cell = shelf_cell;
    const bool is_held = assignment.is_held_at(goal);
    // Under its shelf it blocks no aisle.
    const Cell place =
        assignment.clearance == Assignment::Clearance::lining_up ? assignment.place_in_lane : shelf_cell;
    robot.goals.push_back(is_held ? Goal{ActionKind::park, place, 0, {}, ParkReason::awaits_station} : goal);
    return !is_held;
  });
}

void Dispatcher::park_idle_robots(Episode& episode) {
  std::vector<Parking::IdleRobot> idle;
  for (int id = 0; id < std::ssize(agendas_); ++id) {
    const RobotState& robot = episode.robots[id];
    if (robot.goals.empty() && agendas_[id].duty == Agenda::Duty::in_service)
      idle.push_back({id, robot.start.pose.cell});
  }
  std::set<Cell> goals;
  for (std::size_t id = 0; !idle.empty() && id < agendas_.size(); ++id) {
    for (const Goal& goal : episode.robots[id].goals) goals.insert(goal.cell);
  }
  parking_.update(idle, goals);
  for (const auto [robot, cell] : idle) {
    const auto place = parking_.place_of(robot);
    if (place && (charging_ == nullptr || charging_->can_afford_parking(episode, robot, *place)))
      episode.robots[robot].goals.push_back({ActionKind::park, *place, 0, {}, ParkReason::idle});
  }
}

}  // namespace kinofleet
