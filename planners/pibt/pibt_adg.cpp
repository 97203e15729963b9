#include "kinofleet/planners/pibt/pibt_adg.hpp"

#include "kinofleet/planners/guidance/guidance.hpp"
#include "kinofleet/planners/pibt/pibt.hpp"
#include "kinofleet/planners/unit_steps/unit_step_planner.hpp"

namespace kinofleet {
namespace {

class GuidedPibt final : public Planner {
 public:
  /// PIBT looks one step ahead, so only strong tolls keep it from meeting robots head-on.
  explicit GuidedPibt(double guidance) : guidance_({.oncoming = 15, .unusual = 5, .occupied = 3}, guidance) {}

  Outcome plan(const Episode& episode) override {
    const World& world = guidance_.world(episode, [&] { itineraries_.clear(); });
    const Episode guided{world, episode.now, episode.horizon, episode.seed, episode.robots};
    itineraries_ = make_itineraries(guided);
    Outcome outcome{Outcome::Status::planned, pibt_.plan(guided, itineraries_)};
    guidance_.observe(guided, outcome.plans, episode.horizon);
    return outcome;
  }

 private:
  Guidance guidance_;
  std::vector<Itinerary> itineraries_;  ///< Kept, so that the cache keeps their tables.
  Pibt pibt_;
};

}  // namespace

PlannerEntry pibt_adg_planner() {
  const auto make = [](const Options& options) {
    return std::make_unique<UnitStepPlanner>(
        std::make_unique<GuidedPibt>(options.number("guidance", 1, {0, 100})), true);
  };
  return {.make = make, .window = 15};
}

}  // namespace kinofleet
