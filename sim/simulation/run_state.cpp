#include "kinofleet/sim/simulation/run_state.hpp"

#include "kinofleet/sim/errands/charging.hpp"
#include "kinofleet/sim/errands/parking.hpp"
#include "kinofleet/sim/errands/sheltering.hpp"
#include "kinofleet/sim/execution/dependency_executor.hpp"
#include "kinofleet/sim/execution/timed_executor.hpp"

namespace kinofleet {
namespace {

Owned<Executor> make_executor(const Scenario& scenario, PlanTiming timing) {
  if (scenario.execution == Execution::timed)
    return std::make_unique<TimedExecutor>(*scenario.world, scenario.starts);
  return std::make_unique<DependencyExecutor>(*scenario.world, scenario.starts, timing, scenario.driving);
}

Workload make_workload(const Scenario& scenario, Rules& rules) {
  const TaskRules& tasks = scenario.tasks;
  const auto source = [&]() -> Workload::Source {
    if (scenario.orders() == nullptr) return ListedWork(tasks, scenario.starts.size());
    return Fulfilment(*scenario.orders(), tasks, {scenario.warm_up, scenario.duration},
                      std::move(rules.orders), std::move(rules.shelves));
  };
  return {source(), tasks, scenario.world->grid(), scenario.starts.size()};
}

/// The most pressing first.
std::vector<Owned<Errands>> make_errands(const Scenario& scenario) {
  std::vector<Owned<Errands>> errands;
  const EnergyTiming timing{scenario.period, scenario.planning_latency,
                            scenario.delays.rate > 0 ? scenario.delays.longest : 0, scenario.warm_up};
  if (scenario.power)
    errands.emplace_back(std::make_unique<Charging>(*scenario.power, *scenario.world, timing));
  errands.emplace_back(std::make_unique<Parking>(*scenario.world, scenario.starts.size()));
  errands.emplace_back(std::make_unique<Sheltering>());
  return errands;
}

}  // namespace

RunState::RunState(const Scenario& scenario, Owned<Planner> own_planner, Rules rules)
    : planner(std::move(own_planner)),
      abilities(planner->abilities()),
      assigner(std::move(rules.assigner)),
      tolls(scenario.tolls),
      clock(scenario.delays, scenario.starts.size(), scenario.seed, scenario.duration),
      floor(*scenario.world, {scenario.calendar(), scenario.tasks.carries_shelves,
                              scenario.orders() == nullptr, scenario.period}),
      executor(make_executor(scenario, abilities.timing)),
      dispatcher(scenario.tasks, make_workload(scenario, rules), std::move(rules.storage),
                 make_errands(scenario)),
      // With a last resort, a robot that is stuck at the end either has an impasse or would soon be helped.
      last_resort({*scenario.world, scenario.starts.size(), scenario.rescue ? kForever : scenario.duration},
                  abilities.timing, scenario.starts.size()),
      waits(scenario.starts) {
  if (scenario.power) batteries.emplace(*scenario.power, scenario.starts, scenario.delays);
  const Calendar& calendar = scenario.calendar();
  if (ActionSink nobody; !calendar.stations.empty() || !calendar.areas.empty())
    executor->set_barriers(floor.closures().barriers(), nobody);
}

}  // namespace kinofleet
