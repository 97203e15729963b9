// The whole kinofleet command line, with one more planner, assigner and order rule.

#include <numeric>

#include <kinofleet/planners/builtin.hpp>
#include <kinofleet/planners/timetable.hpp>
#include <kinofleet/tools/cli/command_line.hpp>

namespace {

using namespace kinofleet;

/// The most delayed robot goes first. It plans round the others, and then tries whether a few of them had
/// better give way to it.
class PushyPlanner final : public Planner {
 public:
  explicit PushyPlanner(std::int64_t most_pushed) : most_pushed_(most_pushed) {}

  [[nodiscard]] Abilities abilities() const override {
    return {.one_way = true, .kinds = true, .zones = true, .rectangular = true};
  }
  [[nodiscard]] std::optional<std::int64_t> search_steps() const override {
    return timetable_.search_steps();
  }

  Outcome plan(const Episode& episode) override {
    timetable_.begin(episode);
    std::vector<int> robots(episode.robots.size());
    std::iota(robots.begin(), robots.end(), 0);
    std::ranges::stable_sort(robots, std::greater(), [&](int robot) { return timetable_.delay(robot); });
    for (const int robot : robots) {
      replan(robot);
      push(robot, robots);
    }
    return {Outcome::Status::planned, timetable_.plans()};
  }

 private:
  bool replan(int robot) {
    const std::optional<Plan> plan = timetable_.search(robot);
    if (plan) timetable_.reserve(robot, *plan);
    return plan.has_value();
  }

  /// It is undone unless the robots together are less delayed than before.
  void push(int robot, std::span<const int> all) {
    const std::optional<Plan> alone = timetable_.search(robot, all);
    if (!alone) return;
    const std::vector<int> pushed = timetable_.in_the_way(robot, *alone);
    if (std::ssize(pushed) > most_pushed_) return;
    std::map<int, Plan> before = {{robot, timetable_.plan(robot)}};
    Time gain = timetable_.delay(robot);
    for (const int other : pushed) {
      before[other] = timetable_.plan(other);
      gain += timetable_.delay(other);
    }
    timetable_.reserve(robot, *alone);
    const bool all_give_way = std::ranges::all_of(pushed, [&](int other) { return replan(other); });
    for (const auto& [each, plan] : before) gain -= timetable_.delay(each);
    if (all_give_way && gain > 0) return;
    for (const auto& [each, plan] : before) timetable_.reserve(each, plan);
  }

  Timetable timetable_;
  std::int64_t most_pushed_;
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
  registry.planners["pushy"].make = [](const Options& options) {
    return std::make_unique<PushyPlanner>(options.integer("most_pushed", 2, {0, 1000}));
  };
  registry.assigners["newest"] = [](const Options&) { return std::make_unique<NewestFirst>(); };
  registry.order_rules["due-first"] = [](const Options&) { return std::make_unique<DueFirst>(); };
  return run_command_line(argc, argv, registry);
}
