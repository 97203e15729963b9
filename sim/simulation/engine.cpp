#include "kinofleet/sim/simulation/engine.hpp"

#include "kinofleet/sim/simulation/phases.hpp"

namespace kinofleet {
namespace {

void handle(const Clock::Tick& tick, const Scenario& scenario, RunState& state, FloorHost& host) {
  if (tick.skipped) {
    const Time step = scenario.time_to_next_episode(state.latency);
    state.planner->skip(*state.episode, step, *tick.skipped);
    state.empty_episodes = 0;
    host.tell(&Listener::slept, state.episode->now, step, *tick.skipped);
  }
  state.now = tick.time;
  if (tick.kind == Clock::Kind::episode) state.phase = 0;
  if (tick.kind == Clock::Kind::episode || tick.kind == Clock::Kind::alarm) return;
  state.executor->run_until(tick.time, host);
  if (tick.kind == Clock::Kind::halt) return state.executor->halt(tick.halt.robot, tick.halt.duration, host);
  for (int robot = 0; robot < std::ssize(scenario.starts); ++robot) {
    if (state.executor->waits_behind_halt(robot))
      host.tell(&Listener::stood_behind_halt, robot, Clock::kQueueSample);
  }
}

}  // namespace

bool Engine::run_to_offer(Time time, Listeners listeners) {
  FloorHost host(state_, listeners);
  time = std::max(time, state_.now);
  for (;;) {
    if (state_.phase) run_phases(*scenario_, state_, host);
    if (state_.phase) return true;
    const std::optional<Clock::Tick> tick = state_.clock.next(time);
    if (!tick) break;
    handle(*tick, *scenario_, state_, host);
  }
  state_.now = std::min(time, state_.clock.end());
  state_.executor->run_until(state_.now, host);
  host.tell_of_goods();
  return false;
}

void Engine::run_until(Time time, Listeners listeners) {
  while (run_to_offer(time, listeners)) {
    std::vector<Pairing> pairs;
    try {
      pairs = state_.assigner->assign(offer());
    } catch (const FailedAssignment& failure) {
      FloorHost(state_, listeners).tell(&Listener::assigner_failed, state_.now, std::string(failure.what()));
    }
    if (const auto fault = answer(std::move(pairs)))
      throw std::logic_error("the assigner named a robot or task twice, or one that was not on offer: " +
                             *fault);
  }
}

void Engine::finish(Listeners listeners) {
  run_until(kForever, listeners);
  state_.planner->finish();
  if (state_.assigner) state_.assigner->finish();
  FloorHost host(state_, listeners);
  state_.executor->finish(state_.clock.end(), host);
  host.close_books();
  if (Fulfilment* orders = state_.dispatcher.work().orders()) orders->finish(scenario_->ends_with_orders);
  host.tell(&Listener::ended, state_);
}

bool Engine::set_tolls(Tolls::Table table) {
  std::shared_ptr<const Tolls::Table> tolls = shared_tolls(std::move(table));
  // Another pointer costs the planner all its tables.
  const bool are_new = tolls && state_.tolls ? *tolls != *state_.tolls : tolls != state_.tolls;
  if (are_new) state_.tolls = std::move(tolls);
  return are_new;
}

}  // namespace kinofleet
