#include "kinofleet/sim/dispatch/workload.hpp"

#include <utility>

namespace kinofleet {

Workload::Workload(const TaskRules& rules, const Grid& grid, std::size_t robots)
    : source_(*rules.source), shelves_(rules.shelves, grid.cells_of(Terrain::storage)), agendas_(robots) {}

std::vector<Handout> Workload::ask_for_trips(const Episode& episode, const Reach& reach,
                                             const std::set<int>& absent,
                                             std::span<const Applicant> applicants) {
  std::vector<Handout> handed = source_.hand_out({episode, reach, shelves_, absent}, applicants);
  for (const Handout& handout : handed) shelves_.claim(handout.trip);
  return handed;
}

void Workload::assign(Handout handout, Time now) {
  using Clearance = Assignment::Clearance;
  const Clearance clearance = handout.trip.station ? Clearance::not_asked : Clearance::granted;
  agendas_[handout.to.robot].assignments.push_back({std::move(handout.trip), now, clearance});
}

void Workload::give_back(Trip trip) {
  shelves_.release(trip);
  source_.take_back(std::move(trip));
}

void Workload::give_up(const Trip& trip) {
  shelves_.release(trip);
  source_.end(trip);
}

void Workload::give_up_with_shelf(const Trip& trip) {
  shelves_.lose(trip);
  source_.end(trip);
}

std::optional<Time> Workload::finish_goal(int robot, Time time) {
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
  if (done.ending != Assignment::Ending::breaks_off) source_.end(done.trip);
  if (done.ending != Assignment::Ending::completes) return std::nullopt;
  return time - std::max(done.assigned, std::exchange(agenda.last_task_end, time));
}

}  // namespace kinofleet
