#include "kinofleet/sim/dispatch/workload.hpp"

namespace kinofleet {
namespace {

/// The actions of a previous plan up to the last that lifts or puts down a shelf.
std::span<const Action> binding_part(const Plan& previous) {
  const auto last = std::find_if(previous.rbegin(), previous.rend(), [](const Action& action) {
    return action.kind == ActionKind::attach || action.kind == ActionKind::detach;
  });
  return {previous.begin(), last.base()};
}

}  // namespace

Workload::Workload(Source source, const TaskRules& rules, const Grid& grid, std::size_t robots)
    : source_(std::move(source)),
      shelves_(rules.shelves, grid.cells_of(Terrain::storage)),
      agendas_(robots) {}

void Workload::take_over(std::span<Handout> handed, const World& world) {
  for (Handout& handout : handed) {
    source().start(handout, world);
    shelves_.claim(handout.trip);
  }
}

void Workload::assign(Handout handout, Time now) {
  using Clearance = Assignment::Clearance;
  const Clearance clearance = handout.trip.station ? Clearance::not_asked : Clearance::granted;
  agendas_[handout.to.robot].assignments.push_back({std::move(handout.trip), now, clearance});
}

void Workload::give_back(Trip trip) {
  shelves_.release(trip);
  source().take_back(std::move(trip));
}

void Workload::give_up(const Trip& trip) {
  shelves_.release(trip);
  source().end(trip);
}

void Workload::give_up_with_shelf(const Trip& trip) {
  shelves_.lose(trip);
  source().end(trip);
}

std::vector<Workload::OpenPart> Workload::open_parts(const Episode& episode, int robot) {
  std::size_t bound =
      agendas_[robot].committed_goals +
      std::ranges::count_if(binding_part(episode.robots[robot].previous), is_goal_action, &Action::kind);
  std::vector<OpenPart> parts;
  for (Assignment& assignment : agendas_[robot].assignments) {
    const std::size_t first = std::min(assignment.trip.goals.size(), assignment.goals_done + bound);
    bound -= first - assignment.goals_done;
    if (first < assignment.trip.goals.size()) parts.push_back({robot, assignment, first});
  }
  return parts;
}

Standing Workload::bound_until(const RobotState& robot) {
  const auto actions = binding_part(robot.previous);
  return actions.empty() ? robot.start : robot.start.after(actions.back());
}

/// The robot then only drives past those goals, unless it gets a new plan.
void Workload::drop_open_goals(RobotState& robot) {
  Plan& plan = robot.previous;
  const auto dropped = std::ranges::remove_if(plan.begin() + std::ssize(binding_part(plan)), plan.end(),
                                              is_goal_action, &Action::kind);
  has_changed_plans_ = has_changed_plans_ || !dropped.empty();
  plan.erase(dropped.begin(), dropped.end());
}

Trip Workload::break_off(Episode& episode, const OpenPart& part) {
  drop_open_goals(episode.robots[part.robot]);
  Trip rest = part.assignment.trip;
  rest.goals.assign(part.goals().begin(), part.goals().end());
  part.assignment.trip.goals.resize(part.first);
  part.assignment.ending = Assignment::Ending::breaks_off;
  return rest;
}

void Workload::put_off(Episode& episode, const OpenPart& part) {
  Assignment rest = part.assignment;
  rest.goals_done = part.first;
  break_off(episode, part);
  agendas_[part.robot].put_off = std::move(rest);
}

void Workload::resume(int robot) {
  Agenda& agenda = agendas_[robot];
  if (agenda.put_off) agenda.assignments.push_back(*std::exchange(agenda.put_off, std::nullopt));
}

void Workload::tidy(int robot) {
  std::erase_if(agendas_[robot].assignments,
                [](const Assignment& each) { return each.goals_done == each.trip.goals.size(); });
}

/// A previous plan that gets as far as the station may also enter the cell that comes after it.
Cell Workload::place_for_shelf(const Episode& episode, const OpenPart& part) const {
  const Plan& previous = episode.robots[part.robot].previous;
  const bool is_served = part.goals()[0].kind != ActionKind::serve ||
                         std::ranges::count(std::span(previous).subspan(binding_part(previous).size()),
                                            ActionKind::serve, &Action::kind) > 0;
  return is_served ? part.goals().back().cell : shelves_[*part.assignment.trip.shelf].cell;
}

void Workload::put_shelf_back(Episode& episode, const OpenPart& part, Assignment::Ending ending, Cell place) {
  Trip& trip = part.assignment.trip;
  drop_open_goals(episode.robots[part.robot]);
  shelves_.send_to(trip, place);
  if (part.goals()[0].kind != ActionKind::serve) return;
  source().skip_serve(trip);
  part.assignment.skipped_serve = part.goals()[0];
  part.assignment.ending = ending;
  trip.goals.erase(trip.goals.begin() + static_cast<std::ptrdiff_t>(part.first));
}

std::optional<TaskTimes> Workload::finish_goal(int robot, Time time) {
  Agenda& agenda = agendas_[robot];
  Assignment& first = agenda.assignments.front();
  --agenda.hold.goals_before;
  const ActionKind kind = first.trip.goals[first.goals_done++].kind;
  if (kind == ActionKind::serve || kind == ActionKind::detach) shelves_.move_on(first.trip);
  if (kind == ActionKind::detach) shelves_.release(first.trip);
  if (first.goals_done < first.trip.goals.size()) return std::nullopt;
  Assignment done = std::move(first);
  agenda.assignments.pop_front();
  if (!done.is_task()) agenda.last_task_end = time;
  if (!done.is_task()) return std::nullopt;
  if (done.ending == Assignment::Ending::returns) {
    done.trip.goals.insert(done.trip.goals.end() - 1, *done.skipped_serve);
    source().take_back(std::move(done.trip));
    return std::nullopt;
  }
  if (done.ending != Assignment::Ending::breaks_off) source().end(done.trip);
  if (done.ending != Assignment::Ending::completes) return std::nullopt;
  return TaskTimes{time - std::max(done.assigned, std::exchange(agenda.last_task_end, time)),
                   time - done.trip.offered};
}

}  // namespace kinofleet
