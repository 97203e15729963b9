#include "kinofleet/sim/simulation/free_flow.hpp"

#include <algorithm>

#include "kinofleet/sim/model/sweep/sweeps.hpp"
#include "kinofleet/sim/system/parallel.hpp"

namespace kinofleet {
namespace {

/// Ends the count for a robot whose goals all lie in one cell and take no time.
constexpr int kMostInstantGoals = 10'000;

std::optional<std::int64_t> goals_alone(const Scenario& scenario, Time end, std::size_t robot,
                                        TravelSweep& sweep) {
  const World& world = *scenario.world;
  const Model model = world.fleet().model_of(static_cast<int>(robot));
  Cell cell = scenario.starts[robot].cell;
  // The best heading at a goal depends on the next goal, so all four are carried along.
  std::array<Time, 4> ready{};
  for (const Heading heading : kHeadings) {
    ready[heading] = world.kinematics(false, model).turn_time(scenario.starts[robot].heading, heading);
  }
  std::int64_t goals = 0;
  int instant_goals = 0;
  for (std::uint64_t n = robot; const auto task = scenario.tasks.list->trip(TaskId{n});
       n += scenario.starts.size()) {
    for (Time& time : ready) time = std::max(time, task->release);
    for (const Goal& goal : task->goals) {
      instant_goals = goal.cell == cell && goal.duration == 0 ? instant_goals + 1 : 0;
      if (goal.kind != ActionKind::visit || instant_goals > kMostInstantGoals) return std::nullopt;
      const Time soonest = std::ranges::min(ready) + world.least_travel_time(cell, goal.cell, false, model);
      if (soonest + goal.duration > end) return goals;
      ready = sweep.earliest_arrivals(cell, ready, goal.cell);
      for (Time& time : ready) time += goal.duration;
      if (std::ranges::min(ready) > end) return goals;
      cell = goal.cell;
      ++goals;
    }
  }
  return goals;
}

}  // namespace

std::optional<std::int64_t> free_flow_goals(const Scenario& scenario, Time end) {
  const bool hands_on_tasks = std::ranges::count(scenario.delays.scripted, kForever, &Halt::duration) > 0;
  if (scenario.tasks.has_assigner || !scenario.tasks.list || !scenario.tasks.list->is_fixed() ||
      hands_on_tasks || scenario.power || !scenario.calendar().empty())
    return std::nullopt;
  const Fleet& fleet = scenario.world->fleet();
  const Grid floor = scenario.world->grid().reversed();
  const auto models = reversed(fleet.models);
  Sweeps sweeps(floor, models, nullptr, available_cores());
  std::vector<std::optional<std::int64_t>> goals(scenario.starts.size());
  parallel_for(static_cast<int>(goals.size()), sweeps.workers(), [&](int robot, int worker) {
    goals[robot] = goals_alone(scenario, end, robot, sweeps.get(worker, {.model = fleet.model_of(robot)}));
  });
  std::int64_t total = 0;
  for (const auto& own : goals) {
    if (!own) return std::nullopt;
    total += *own;
  }
  return total;
}

}  // namespace kinofleet
