// What the dispatcher does when a robot is out for good, and its cell becomes an obstacle.

#include <algorithm>
#include <utility>

#include "kinofleet/sim/tasks/dispatcher.hpp"

namespace kinofleet {

void Dispatcher::adapt_to_obstacles(const Episode& episode) {
  reach_.update(episode.world);
  parking_.change_floor(episode.world);
  for (int id = 0; id < std::ssize(agendas_); ++id) {
    Agenda& agenda = agendas_[id];
    // Its previous plan stays in force if this episode fails, so the goals that it does there must remain.
    Standing start = episode.robots[id].start;
    std::size_t kept = agenda.committed;
    for (const Action& action : episode.robots[id].previous) {
      start = start.after(action);
      kept += is_goal_action(action.kind) ? 1 : 0;
    }
    if (!agenda.retired &&
        (!reach_.includes(start.pose.cell) || !drop_unreachable_goals(agenda, kept, start)))
      retire(id, kept, start.loaded);
  }
}

/// Its tasks go to others, but for one whose shelf it carries.
void Dispatcher::retire(int robot, std::size_t kept, bool loaded) {
  Agenda& agenda = agendas_[robot];
  agenda.retired = true;
  supply_.retire(robot);
  Task task;
  for (std::size_t index = kept; index < agenda.goals.size(); ++index) {
    task.goals.push_back(agenda.goals[index].goal);
    if (!agenda.goals[index].ends_task) continue;
    if (std::exchange(loaded, false)) {
      supply_.lose_shelf(task.goals.back().cell);
      ++abandoned_;
    } else {
      supply_.take_back(task);
    }
    task.goals.clear();
  }
  agenda.goals.resize(kept);
}

/// A task that cannot be finished is given up, though a shelf that is already lifted is still put back.
/// Returns false if even that cannot be done.
bool Dispatcher::drop_unreachable_goals(Agenda& agenda, std::size_t kept, Standing robot) {
  std::deque<Pending>& goals = agenda.goals;
  for (auto first = goals.begin() + static_cast<std::ptrdiff_t>(kept); first != goals.end();) {
    const auto last = std::ranges::find_if(first, goals.end(), &Pending::ends_task);
    std::vector<Goal> task;
    for (auto pending = first; pending <= last; ++pending) task.push_back(pending->goal);
    if (std::exchange(robot.loaded, false)) {
      if (!reach_.allows(robot.pose.cell, true, last->goal.cell)) return false;
      const bool can_serve = reach_.allows(robot.pose.cell, true, first->goal.cell);
      last->completes_task = last->completes_task && can_serve;
      abandoned_ += can_serve ? 0 : 1;
      first = (can_serve ? last : goals.erase(first)) + 1;
    } else if (reach_.allows(task)) {
      first = last + 1;
    } else {
      if (first->goal.kind == ActionKind::attach) supply_.release_shelf(first->goal.cell);
      ++abandoned_;
      supply_.finish_task();
      first = goals.erase(first, last + 1);
    }
  }
  return true;
}

}  // namespace kinofleet
