#include "kinofleet/planners/pibt/pibt_adg.hpp"

#include "kinofleet/planners/guidance/assigned_tolls.hpp"
#include "kinofleet/planners/guidance/crowd_control.hpp"
#include "kinofleet/planners/guidance/learnt_tolls.hpp"
#include "kinofleet/planners/guidance/rough_tables.hpp"
#include "kinofleet/planners/pibt/pibt.hpp"
#include "kinofleet/planners/unit_steps/unit_step_planner.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

/// Tolls that are learnt from the traffic serve PIBT best while they can be renewed often, which takes new
/// tables. Past this many robots times cells that is too dear, and assigned tolls do better.
constexpr double kMostForLearning = 2e7;

class GuidedPibt final : public Planner {
 public:
  /// PIBT looks one step ahead, so only strong tolls keep it from meeting robots head-on. The learnt
  /// weights were chosen by trial, and the assigned ones were fitted on the League's large warehouse.
  explicit GuidedPibt(double guidance)
      : learnt_({.oncoming = 15, .unusual = 5, .occupied = 3, .moves_to_learn = 1}, guidance),
        assigned_({.crowded = 100, .oncoming = 7.5, .unusual = 1, .strength = guidance}) {}

  [[nodiscard]] std::unique_ptr<Planner> copy() const override { return std::make_unique<GuidedPibt>(*this); }

  Outcome plan(const Episode& episode) override {
    const bool learns = learns_in(episode);
    const auto release_tables = [&] { release(); };
    const World& world =
        learns ? learnt_.world(episode, release_tables) : assigned_.world(episode, release_tables);
    if (!tables_) tables_.emplace(world, 1);
    Episode guided = Episode(episode).in(world);
    make_itineraries(guided);
    Outcome outcome{Outcome::Status::planned, pibt_.plan(guided, itineraries_)};
    if (learns) learnt_.observe(guided, outcome.plans, episode.horizon);
    return outcome;
  }

  [[nodiscard]] Abilities abilities() const override {
    return {.one_way = true, .may_be_skipped = true, .tolls = true};
  }
  [[nodiscard]] std::optional<std::int64_t> search_steps() const override { return pibt_.choices(); }

 private:
  static bool learns_in(const Episode& episode) {
    return static_cast<double>(episode.robots.size()) * episode.world.grid().size() <= kMostForLearning;
  }

  /// A parked robot needs its table only if it is pushed, so PIBT is left to ask for that.
  void make_itineraries(Episode& episode) {
    std::vector<std::pair<int, Leg>> parked;
    for (int id = 0; id < std::ssize(episode.robots) && tables_->are_exact(episode); ++id) {
      RobotState& robot = episode.robots[id];
      if (robot.goals.size() != 1 || robot.goals[0].kind != ActionKind::park || robot.goals[0].heading ||
          robot.goals[0].cell != robot.start.pose.cell || episode.world.grid().has_closed_ways())
        continue;
      parked.emplace_back(id, Leg{robot.goals[0], robot.start.loaded});
      robot.goals.clear();
    }
    itineraries_ = tables_->make_itineraries(episode);
    for (const auto& [id, leg] : parked) itineraries_[id].legs = {leg};
  }

  void release() {
    itineraries_.clear();
    tables_.reset();
  }

  LearntTolls learnt_;
  AssignedTolls assigned_;

  std::optional<RoughTables> tables_;
  std::vector<Itinerary> itineraries_;  ///< Held between episodes, so that the cache keeps their tables.
  Pibt pibt_;
};

}  // namespace

PlannerEntry pibt_adg_planner() {
  const auto make = [](const Options& options) {
    return std::make_unique<CrowdControl>(std::make_unique<UnitStepPlanner>(
        std::make_unique<GuidedPibt>(keys::number(options, "planner.guidance")), true));
  };
  return {.make = make, .window = 15};
}

}  // namespace kinofleet
