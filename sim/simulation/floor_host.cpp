#include "kinofleet/sim/simulation/floor_host.hpp"

namespace kinofleet {

void FloorHost::tell_of_goods() {
  Fulfilment* orders = state_.dispatcher.work().orders();
  if (orders == nullptr) return;
  for (const GoodsEvent& event : orders->take_news()) {
    for (Listener* listener : listeners_) listener->moved_goods(event);
  }
}

void FloorHost::close_waits(int robot, Time until) {
  state_.waits.close(robot, std::min(until, state_.clock.end()),
                     [&](const Wait& wait) { tell(&Listener::waited, wait); });
}

void FloorHost::book(int robot, const Standing& before, const Action& action, Time powered_until) {
  close_waits(robot, action.start);
  state_.waits.note_action(robot, action);
  tell(&Listener::acted, robot, before, action, powered_until);
}

void FloorHost::end_action(int robot, const Standing& before, const Action& action) {
  Dispatcher& dispatcher = state_.dispatcher;
  const Time end = state_.clock.end();
  const bool is_goal = is_goal_action(action.kind);
  const bool is_told = !is_goal || dispatcher.work()[robot].assignments.at(0).is_task();
  state_.floor.note_action(robot, before, action);
  if (is_told && state_.batteries) {
    const Time powered_until = state_.batteries->powered_until(robot, action);
    for (const Action& charge : state_.batteries->add(robot, action, end)) book(robot, {charge.to}, charge);
    book(robot, before, action, powered_until);
  } else if (is_told) {
    book(robot, before, action);
  }
  if (!is_goal || action.end > end) return;
  state_.last_resort.watch().goal_reached(robot, action);
  const std::optional<TaskTimes> task = dispatcher.work().finish_goal(robot, action.end);
  state_.waits.note(robot, action.end, dispatcher.reason_to_wait(robot, action.end));
  if (is_told) tell(&Listener::reached_goal, state_, robot, action.end, task);
}

void FloorHost::begin_serve(int robot, Time now) {
  if (state_.dispatcher.work().source().is_live()) state_.dispatcher.begin_serve(robot, now, gauges());
}

std::optional<Time> FloorHost::serve_end(int robot, Time now) {
  Workload& work = state_.dispatcher.work();
  if (!work.source().is_live()) return std::nullopt;
  return work.source().serve_end(work[robot].assignments.at(0).trip, now);
}

void FloorHost::close_books() {
  for (int robot = 0; Gauge & gauge : gauges()) {
    gauge.rest_until(state_.clock.end());
    for (const Action& charge : gauge.take_charges()) book(robot, {charge.to}, charge);
    ++robot;
  }
  for (int robot = 0; robot < state_.dispatcher.work().robot_count(); ++robot) close_waits(robot, kForever);
}

}  // namespace kinofleet
