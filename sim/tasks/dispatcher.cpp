#include "kinofleet/sim/tasks/dispatcher.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "kinofleet/sim/tasks/admission.hpp"

namespace kinofleet {

Dispatcher::Dispatcher(const World& world, const TaskRules& rules, std::size_t robots)
    : world_(&world),
      rules_(rules),
      supply_(rules, reach_, robots),
      agendas_(robots),
      parking_(world, robots) {}

void Dispatcher::give_goals(Episode& episode) {
  for (std::size_t robot = 0; robot < agendas_.size(); ++robot) {
    agendas_[robot].committed = count_goals(episode.robots[robot].committed);
  }
  if (std::exchange(world_, &episode.world) != &episode.world) adapt_to_obstacles(episode);
  do {
    admit_to_stations(episode);
  } while (assign_tasks(episode));
  for (std::size_t robot = 0; robot < agendas_.size(); ++robot)
    publish(episode.robots[robot], agendas_[robot]);
  park_idle_robots(episode);
}

std::optional<Time> Dispatcher::finish_goal(int robot, Time time) {
  Agenda& agenda = agendas_[robot];
  const Pending done = agenda.goals.front();
  agenda.goals.pop_front();
  if (done.goal.kind == ActionKind::detach) supply_.release_shelf(done.goal.cell);
  if (done.ends_task) supply_.finish_task();
  if (!done.ends_task || !done.completes_task) return std::nullopt;
  return time - std::max(done.assigned, std::exchange(agenda.last_task_end, time));
}

void Dispatcher::admit_to_stations(const Episode& episode) {
  struct Request {
    Pending* serve;
    Time arrival;
  };
  std::vector<Request> requests;
  std::map<Cell, Admission> stations;
  const auto station = [&](const Goal& serve) -> Admission& {
    const Time changeover = 2 * world_->kinematics(true).move_time(1);
    return stations.try_emplace(serve.cell, serve.duration + changeover, rules_.station_queue).first->second;
  };
  const auto is_serve = [](const Pending& pending) { return pending.goal.kind == ActionKind::serve; };

  for (std::size_t id = 0; id < agendas_.size(); ++id) {
    auto& goals = agendas_[id].goals;
    const auto past_last_serve = std::find_if(goals.rbegin(), goals.rend(), is_serve).base();
    Standing robot = episode.robots[id].start;
    for (auto pending = goals.begin(); pending != past_last_serve; ++pending) {
      const Goal& goal = pending->goal;
      if (static_cast<std::size_t>(pending - goals.begin()) < agendas_[id].committed) {
        if (is_serve(*pending)) station(goal).expect(robot.since - goal.duration);
        continue;
      }
      const Time arrival =
          robot.since + world_->travel_times().to({goal.cell, robot.loaded})->from_cell(robot.pose.cell);
      if (!pending->admitted && robot.since < episode.horizon) {
        pending->queued_since = std::min(pending->queued_since, robot.since);
        requests.push_back({&*pending, arrival});
      }
      if (pending->admitted && is_serve(*pending)) station(goal).expect(arrival);
      robot = robot.after({goal.kind, arrival, arrival + goal.duration, {goal.cell}});
    }
  }

  // First come, first served: nobody overtakes a robot that was turned away, so none starves.
  std::ranges::stable_sort(requests, {}, [](const Request& request) { return request.serve->queued_since; });
  std::set<Cell> full;
  for (const auto& [serve, arrival] : requests) {
    serve->admitted = !full.contains(serve->goal.cell) && station(serve->goal).admit(arrival);
    if (!serve->admitted) full.insert(serve->goal.cell);
  }
}

std::optional<Applicant> Dispatcher::apply(const Episode& episode, int robot) const {
  const Agenda& agenda = agendas_[robot];
  if (agenda.retired || std::ssize(agenda.goals) >= rules_.look_ahead) return std::nullopt;
  Standing end = episode.robots[robot].start;
  for (std::size_t index = agenda.committed; index < agenda.goals.size(); ++index) {
    if (!agenda.goals[index].admitted) return std::nullopt;
    const Goal& goal = agenda.goals[index].goal;
    const Time arrival = end.since + world_->least_travel_time(end.pose.cell, goal.cell, end.loaded);
    end = end.after({goal.kind, arrival, arrival + goal.duration, {goal.cell}});
  }
  if (end.since >= episode.horizon) return std::nullopt;
  return Applicant{robot, end.pose.cell, end.since - episode.now};
}

bool Dispatcher::assign_tasks(const Episode& episode) {
  std::vector<Applicant> applicants;
  for (int robot = 0; robot < std::ssize(agendas_); ++robot) {
    if (const auto applicant = apply(episode, robot)) applicants.push_back(*applicant);
  }
  std::ranges::stable_sort(applicants, {}, &Applicant::free_in);
  const auto handed = supply_.hand_out(*world_, episode.now, applicants);
  for (const auto& [robot, task] : handed) {
    Agenda& agenda = agendas_[robot];
    for (const Goal& goal : task.goals) {
      agenda.goals.push_back(
          {.goal = goal, .assigned = episode.now, .admitted = goal.kind != ActionKind::serve});
    }
    agenda.goals.back().ends_task = true;
  }
  return !handed.empty();
}

void Dispatcher::publish(RobotState& robot, const Agenda& agenda) {
  for (std::size_t index = agenda.committed; index < agenda.goals.size(); ++index) {
    const Pending& pending = agenda.goals[index];
    const bool holds_shelf =
        pending.goal.kind == ActionKind::serve || pending.goal.kind == ActionKind::detach;
    if (holds_shelf) {
      // A robot that is walled in may have lost its detach.
      const std::size_t detach = pending.goal.kind == ActionKind::serve ? index + 1 : index;
      const Cell shelf = detach < agenda.goals.size() ? agenda.goals[detach].goal.cell : -1;
      if (index == agenda.committed) robot.shelf_cell = shelf;
      if (!pending.admitted) {
        robot.goals.push_back({ActionKind::park, shelf});  // Under its shelf it blocks no aisle.
        return;
      }
    }
    robot.goals.push_back(pending.goal);
  }
}

void Dispatcher::park_idle_robots(Episode& episode) {
  std::vector<Parking::IdleRobot> idle;
  for (int id = 0; id < std::ssize(agendas_); ++id) {
    const RobotState& robot = episode.robots[id];
    if (robot.goals.empty() && !agendas_[id].retired) idle.push_back({id, robot.start.pose.cell});
  }
  std::set<Cell> goals;
  for (std::size_t id = 0; !idle.empty() && id < agendas_.size(); ++id) {
    for (const Goal& goal : episode.robots[id].goals) goals.insert(goal.cell);
  }
  parking_.update(idle, goals);
  for (const auto [robot, cell] : idle) {
    if (const auto place = parking_.place_of(robot))
      episode.robots[robot].goals.push_back({ActionKind::park, *place});
  }
}

}  // namespace kinofleet
