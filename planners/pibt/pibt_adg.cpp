#include "kinofleet/planners/pibt/pibt_adg.hpp"

#include "kinofleet/planners/guidance/guidance.hpp"
#include "kinofleet/planners/pibt/pibt.hpp"
#include "kinofleet/planners/unit_steps/unit_step_planner.hpp"
#include "kinofleet/sim/system/memory.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostForTables = std::size_t{4} << 30;

class GuidedPibt final : public Planner {
 public:
  /// PIBT looks one step ahead, so only strong tolls keep it from meeting robots head-on.
  GuidedPibt(double guidance, std::size_t table_budget)
      : guidance_({.oncoming = 15, .unusual = 5, .occupied = 3}, guidance), navigation_(table_budget) {}

  Outcome plan(const Episode& episode) override {
    const World& world = guidance_.world(episode, [&] { navigation_.forget(); });
    const Episode guided{world, episode.now, episode.horizon, episode.seed, episode.robots};
    navigation_.update(guided);
    Outcome outcome{Outcome::Status::planned, pibt_.plan(guided, navigation_)};
    guidance_.observe(guided, outcome.plans, episode.horizon);
    return outcome;
  }

 private:
  Guidance guidance_;
  Navigation navigation_;
  Pibt pibt_;
};

}  // namespace

PlannerEntry pibt_adg_planner(std::optional<std::size_t> table_budget) {
  const auto make = [=](const Options& options) {
    const std::size_t budget = table_budget.value_or(std::min(kMostForTables, usable_memory() / 4));
    return std::make_unique<UnitStepPlanner>(
        std::make_unique<GuidedPibt>(options.number("guidance", 1, {0, 100}), budget), true);
  };
  return {.make = make, .window = 15};
}

}  // namespace kinofleet
