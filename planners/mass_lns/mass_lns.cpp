#include "kinofleet/planners/mass_lns/mass_lns.hpp"

#include <cmath>

#include "kinofleet/planners/coordination/options.hpp"
#include "kinofleet/planners/coordination/pp.hpp"
#include "kinofleet/planners/guidance/guidance.hpp"
#include "kinofleet/planners/mass/mass.hpp"
#include "kinofleet/planners/mass_lns/lns.hpp"
#include "kinofleet/planners/mass_lns/resumed_moves.hpp"
#include "kinofleet/planners/one_shot/first_solution.hpp"
#include "kinofleet/planners/search/ssipp.hpp"

namespace kinofleet {
namespace {

/// Finds valid routes with a coordinator, and then improves them.
class RepairingCoordinator final : public Coordinator {
 public:
  RepairingCoordinator(std::unique_ptr<Coordinator> first, NeighbourhoodSearch lns, double budget)
      : first_(std::move(first)), lns_(std::move(lns)), budget_(budget) {}

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override {
    Outcome outcome = first_->coordinate(traffic, search);
    if (outcome.status == Outcome::Status::failed) return outcome;
    // Repairs pay where robots lose time. A larger fleet gets more of them, but fewer for each robot.
    double lost_seconds = 0;
    for (int robot = 0; robot < traffic.robot_count(); ++robot) {
      if (outcome.plans[robot] != traffic.route(robot).plan)
        traffic.set_route(robot, traffic.route_of(robot, outcome.plans[robot]));
      const Itinerary& itinerary = traffic.itinerary(robot);
      const Time lost = traffic.route(robot).cost - itinerary.least_cost;
      // No repair shortens the wait for another robot's long goal.
      const Time in_vain = std::clamp<Time>(lost, 0, itinerary.horizon - traffic.episode().horizon);
      lost_seconds += to_seconds(lost - in_vain);
    }
    const double moves_lost =
        lost_seconds / to_seconds(traffic.episode().world.kinematics(false).move_time(1));
    try {
      lns_.improve(traffic, budget_ * moves_lost / std::sqrt(traffic.robot_count()));
    } catch (const OutOfTime&) {  // NOLINT(bugprone-empty-catch): the routes so far are the answer
    }
    return {Outcome::Status::planned, traffic.plans()};
  }

  [[nodiscard]] LevelSeconds level_seconds() const override { return lns_.level_seconds(); }

 private:
  std::unique_ptr<Coordinator> first_;
  NeighbourhoodSearch lns_;
  double budget_;
};

/// Plans in a world with tolls, and with moves under way open to change.
class GuidedPlanner final : public Planner {
 public:
  GuidedPlanner(std::unique_ptr<CoordinatedPlanner> planner, double guidance)
      : strength_(guidance), planner_(std::move(planner)) {}

  [[nodiscard]] LevelSeconds level_seconds() const override { return planner_->level_seconds(); }

  Outcome plan(const Episode& real) override {
    if (!guidance_) {
      // A search sorts out most meetings cheaply until the floor fills up. This is 1 with a robot in every
      // tenth cell.
      const double crowding = 10.0 * static_cast<double>(real.robots.size()) / real.world.grid().free_count();
      guidance_.emplace(Guidance::Weights{.oncoming = 2.2, .unusual = 0.1}, strength_ * crowding);
    }
    Episode episode{guidance_->world(real, [&] { planner_->release_tables(); }),
                    real.now,
                    real.horizon,
                    real.seed,
                    real.robots,
                    {},
                    real.latency};
    const ResumedMoves resumed(episode);
    std::vector<Itinerary> itineraries = make_itineraries(episode);
    for (std::size_t robot = 0; robot < itineraries.size(); ++robot) {
      itineraries[robot].runs_on = true;
      if (const int cells = resumed.least_cells()[robot]; cells > 0)
        itineraries[robot].resume_move(episode.world, cells);
    }
    Outcome outcome = planner_->plan(episode, std::move(itineraries));
    guidance_->observe(episode, outcome.plans, episode.horizon);
    resumed.restore(outcome.plans);
    return outcome;
  }

 private:
  double strength_;
  std::optional<Guidance> guidance_;
  std::unique_ptr<CoordinatedPlanner> planner_;
};

/// The keys that lifelong and one-shot planning share.
struct Parts {
  explicit Parts(const Options& options, double usual_budget)
      : make_solver(read_speed_solver(options)),
        budget(options.number("budget", usual_budget, {0, 1e12})),
        threads(options.integer("threads", 1, {1, 256})) {}

  [[nodiscard]] std::unique_ptr<CoordinatedPlanner> repairing(std::unique_ptr<Coordinator> first,
                                                              SearchSettings first_search) const {
    // A repair is bounded by what it must beat, so its searches can afford to be nearly optimal.
    const SearchSettings repair_search{1.15, 3000};
    std::vector<std::unique_ptr<RobotSearch>> searches(threads);
    for (auto& search : searches) search = std::make_unique<Ssipp>(make_solver(), repair_search);
    return std::make_unique<CoordinatedPlanner>(
        std::make_unique<RepairingCoordinator>(std::move(first), NeighbourhoodSearch(std::move(searches)),
                                               budget),
        std::make_unique<Ssipp>(make_solver(), first_search));
  }

  /// Previous plans hold for the whole window, so the first pass keeps what repairs have gained and only
  /// extends it.
  [[nodiscard]] std::unique_ptr<Planner> lifelong(SearchSettings first_search, double guidance) const {
    return std::make_unique<GuidedPlanner>(
        repairing(std::make_unique<PrioritisedPlanning>(1, 1), first_search), guidance);
  }

  std::function<std::unique_ptr<SpeedSolver>()> make_solver;
  double budget;
  std::int64_t threads;
};

std::unique_ptr<Planner> make_lifelong(const Options& options) {
  const SearchSettings search = read_search_settings(options, Use::lifelong, 1.2);
  const Parts parts(options, 25'000);
  return parts.lifelong(search, options.number("guidance", 1, {0, 100}));
}

std::unique_ptr<Planner> make_one_shot(const Options& options) {
  auto coordinator = read_coordinator(options, Use::one_shot);
  const SearchSettings search = read_search_settings(options, Use::one_shot);
  const Parts parts(options, 200'000);
  // Repairs pay more once all robots have whole routes, so few are spent on the windows.
  Parts quick = parts;
  quick.budget = std::min(parts.budget, 300.0);
  return parts.repairing(
      std::make_unique<FirstSolution>(std::move(coordinator), quick.lifelong({1.2, 10'000}, 1)), search);
}

}  // namespace

PlannerEntry mass_lns_planner() {
  return {.make = make_lifelong, .make_one_shot = make_one_shot, .window = 30};
}

}  // namespace kinofleet
