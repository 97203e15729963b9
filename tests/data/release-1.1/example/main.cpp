// The whole kinofleet command line, with one more planner, assigner and order rule.

#include <kinofleet/planners/builtin.hpp>
#include <kinofleet/tools/cli/command_line.hpp>

namespace {

using namespace kinofleet;

/// In turn, each robot drives a few cells towards its goal through cells that nobody else has asked for.
class CautiousPlanner final : public Planner {
 public:
  explicit CautiousPlanner(std::int64_t cells) : cells_(cells) {}

  // Its plans give only an order, so kinofleet works out the times.
  [[nodiscard]] PlanTiming timing() const override { return PlanTiming::order_only; }

  Outcome plan(const Episode& episode) override {
    std::vector<bool> taken(episode.world.grid().size());
    for (const RobotState& robot : episode.robots) taken[robot.start.pose.cell] = true;
    Outcome outcome;
    for (const RobotState& robot : episode.robots)
      outcome.plans.push_back(advance(episode.world, robot, taken));
    return outcome;
  }

 private:
  Plan advance(const World& world, const RobotState& robot, std::vector<bool>& taken) const {
    if (robot.goals.empty()) return {};
    const Grid& grid = world.grid();
    const Goal& goal = robot.goals.front();
    const auto table = world.travel_times().to({goal.cell, robot.start.loaded});
    Plan plan;
    Cell cell = robot.start.pose.cell;
    for (Time step = 0; step < cells_ && cell != goal.cell; ++step) {
      std::optional<Heading> best;
      for (const Heading way : kHeadings) {
        const Cell next = cell + grid.step(way);
        if (grid.free_ahead(cell, way) == 0 || taken[next]) continue;
        if (next != goal.cell && !grid.is_passable(next, robot.start.loaded)) continue;
        if (!best || table->moving_from({cell, way}) < table->moving_from({cell, *best})) best = way;
      }
      if (!best) break;
      plan.push_back({ActionKind::turn, step, step, {cell, *best}});
      cell += grid.step(*best);
      plan.push_back({ActionKind::move, step, step, {cell, *best}});
      taken[cell] = true;
    }
    const Pose end = plan.empty() ? robot.start.pose : plan.back().to;
    if (cell == goal.cell && goal.kind != ActionKind::park) plan.push_back({goal.kind, cells_, cells_, end});
    return plan;
  }

  std::int64_t cells_;
};

/// The newest task goes to the robot that is free soonest.
class NewestFirst final : public Assigner {
 public:
  std::vector<Pairing> assign(const Offer& offer) override {
    return {{0, static_cast<int>(offer.tasks.size()) - 1}};
  }
};

/// The order that is due first goes to the station with the most free slots.
class DueFirst final : public OrderRule {
 public:
  std::optional<Choice> choose(const Warehouse& warehouse, std::uint64_t /*chance*/) override {
    const auto order =
        std::ranges::min_element(warehouse.backlog, {}, [](const auto& each) { return each.second.due; });
    const auto station = std::ranges::max_element(
        warehouse.stations, {}, [&](const PickStation& each) { return warehouse.free_slots(each); });
    return Choice{order->first, static_cast<int>(station - warehouse.stations.begin())};
  }
};

}  // namespace

int main(int argc, char** argv) {
  Registry registry = builtin_registry();
  registry.planners["cautious"].make = [](const Options& options) {
    return std::make_unique<CautiousPlanner>(options.integer("cells", 12, {1, 1000}));
  };
  registry.assigners["newest"] = [](const Options&) { return std::make_unique<NewestFirst>(); };
  registry.order_rules["due-first"] = [](const Options&) { return std::make_unique<DueFirst>(); };
  return run_command_line(argc, argv, registry);
}
