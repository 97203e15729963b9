#include "kinofleet/tools/python/binding/functions.hpp"

#include <utility>

#include <nanobind/stl/string.h>

#include "kinofleet/planners/builtin.hpp"
#include "kinofleet/planners/external/protocol.hpp"
#include "kinofleet/tools/python/binding/rules.hpp"
#include "kinofleet/tools/python/binding/values.hpp"

namespace kinofleet::python {
namespace {

thread_local const Functions* lent_functions = nullptr;

/// It only gives the run a pool. GuardedRun stops at each offer, and answers for it.
class OutsideAssigner final : public Assigner {
 public:
  [[nodiscard]] std::unique_ptr<Assigner> copy() const override {
    return std::make_unique<OutsideAssigner>();
  }
  std::vector<Pairing> assign(const Offer& /*offer*/) override {
    throw std::logic_error("an offer has passed Python by");
  }
};

class FunctionPlanner final : public Planner {
 public:
  explicit FunctionPlanner(const Options& options) : timing_(read_answers(options)) {}

  [[nodiscard]] Abilities abilities() const override { return {.timing = timing_}; }

  Outcome plan(const Episode& episode) override {
    const bool with_floor = std::exchange(obstacles_, episode.obstacles) != episode.obstacles;
    const std::string message = episode_message(episode, with_floor, timing_);
    std::string reply;
    Functions::with("planner", [&](nb::handle function) {
      reply = nb::cast<std::string>(call(function, nb::cast(message)));
    });
    episode.deadline.check();
    try {
      return parse_reply(reply, episode, timing_);
    } catch (const InputError& error) {
      return Outcome::failure(std::string("invalid reply: ") + error.what());
    }
  }

 private:
  PlanTiming timing_;
  int obstacles_ = -1;  ///< On the floor that the function was last given.
};

}  // namespace

Functions::Functions(nb::handle by_role, Lock& lock)
    : by_role_(by_role), lock_(lock), outer_(std::exchange(lent_functions, this)) {}

Functions::~Functions() { lent_functions = outer_; }

void Functions::with(const char* role, const std::function<void(nb::handle function)>& use) {
  const Functions& lent = *lent_functions;
  lent.lock_.held([&] {
    lent.lock_.put_off_signals();
    use(nb::object(lent.by_role_[role]));
  });
}

nb::dict fields_of(const Offer& offer) {
  const Grid& grid = offer.world->grid();
  const std::size_t robots = offer.robots.size();
  const std::size_t tasks = offer.tasks.size();
  std::vector<std::int64_t> places(2 * robots);
  std::vector<double> free_in(robots);
  std::vector<double> times(robots * tasks);
  for (std::size_t robot = 0; robot < robots; ++robot) {
    places[2 * robot] = grid.x(offer.cells[robot]);
    places[2 * robot + 1] = grid.y(offer.cells[robot]);
    free_in[robot] = to_seconds(offer.free_in[robot]);
    std::ranges::transform(offer.time_to_reach[robot], &times[robot * tasks], seconds_or_infinity);
  }
  std::size_t most_goals = 0;
  for (const Task* task : offer.tasks) most_goals = std::max(most_goals, task->goals.size());
  std::vector<std::int64_t> goals(tasks * most_goals * 2, -1);
  std::vector<double> stays(tasks * most_goals);
  std::vector<double> releases(tasks);
  for (std::size_t task = 0; task < tasks; ++task) {
    releases[task] = to_seconds(offer.tasks[task]->release);
    for (std::size_t place = task * most_goals; const Goal& goal : offer.tasks[task]->goals) {
      goals[2 * place] = grid.x(goal.cell);
      goals[2 * place + 1] = grid.y(goal.cell);
      stays[place++] = to_seconds(goal.duration);
    }
  }
  nb::dict fields;
  fields["time"] = to_seconds(offer.now);
  fields["seed"] = offer.seed;
  fields["robots"] = array_of(std::vector<std::int64_t>(offer.robots.begin(), offer.robots.end()), {robots});
  fields["free_at"] = array_of(std::move(places), {robots, 2});
  fields["free_in"] = array_of(std::move(free_in), {robots});
  fields["tasks"] = array_of(std::move(goals), {tasks, most_goals, 2});
  fields["task_ids"] = array_of(offer.task_ids, {tasks});
  fields["goal_seconds"] = array_of(std::move(stays), {tasks, most_goals});
  fields["release"] = array_of(std::move(releases), {tasks});
  fields["time_to_reach"] = array_of(std::move(times), {robots, tasks});
  return fields;
}

Registry registry_with(const nb::dict& by_role) {
  Registry registry = builtin_registry();
  if (by_role.contains("assigner"))
    registry.assigners["python"] = [](const Options&) { return std::make_unique<OutsideAssigner>(); };
  if (by_role.contains("planner")) {
    const auto make = [](const Options& options) { return std::make_unique<FunctionPlanner>(options); };
    registry.planners["python"] = {.make = make, .make_one_shot = make};
  }
  add_rules(registry, by_role);
  return registry;
}

}  // namespace kinofleet::python
