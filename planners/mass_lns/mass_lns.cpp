#include "kinofleet/planners/mass_lns/mass_lns.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "kinofleet/planners/coordination/options.hpp"
#include "kinofleet/planners/guidance/assigned_tolls.hpp"
#include "kinofleet/planners/guidance/crowd_control.hpp"
#include "kinofleet/planners/guidance/learnt_tolls.hpp"
#include "kinofleet/planners/guidance/rough_tables.hpp"
#include "kinofleet/planners/mass/mass.hpp"
#include "kinofleet/planners/mass_lns/first_pass.hpp"
#include "kinofleet/planners/mass_lns/lns.hpp"
#include "kinofleet/planners/mass_lns/repair_effort.hpp"
#include "kinofleet/planners/mass_lns/resumed_moves.hpp"
#include "kinofleet/planners/one_shot/first_solution.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/system/parallel.hpp"

namespace kinofleet {
namespace {

/// The steps of one search in the first pass: 150 for a window of up to 20 s, rising evenly to 300 for one of
/// 30 s.
std::int64_t first_pass_steps(double window) {
  return std::llround(std::lerp(150, 300, std::clamp((window - 20) / 10, 0.0, 1.0)));
}

/// Finds valid routes with a coordinator, and then improves them.
class RepairingCoordinator final : public Coordinator {
 public:
  RepairingCoordinator(std::unique_ptr<Coordinator> first, NeighbourhoodSearch lns,
                       std::optional<double> budget)
      : first_(std::move(first)), lns_(std::move(lns)), effort_(budget) {}

  [[nodiscard]] std::unique_ptr<Coordinator> copy() const override {
    return std::make_unique<RepairingCoordinator>(*this);
  }

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override {
    Outcome outcome = first_->coordinate(traffic, search);
    if (outcome.status == Outcome::Status::failed) return outcome;
    for (int robot = 0; robot < traffic.robot_count(); ++robot) {
      if (outcome.plans[robot] != traffic.route(robot).plan)
        traffic.set_route(robot, traffic.route_of(robot, outcome.plans[robot]));
    }
    try {
      lns_.improve(traffic, effort_.steps_for(traffic), effort_.steps_if_stuck());
    } catch (const OutOfTime&) {  // NOLINT(bugprone-empty-catch): the routes so far are the answer
    }
    return {Outcome::Status::planned, traffic.plans()};
  }

  [[nodiscard]] LevelSeconds level_seconds() const override {
    return first_->level_seconds() + lns_.level_seconds();
  }

  [[nodiscard]] std::int64_t search_steps() const override {
    return first_->search_steps() + lns_.search_steps();
  }

 private:
  Owned<Coordinator> first_;
  NeighbourhoodSearch lns_;
  RepairEffort effort_;
};

/// Plans the episode in a world with tolls, and with moves under way open to change.
Outcome plan_in(const World& tolled, const Episode& real, CoordinatedPlanner& planner, int threads,
                const std::function<std::vector<Itinerary>(const Episode&)>& itineraries_for) {
  Episode episode = Episode(real).in(tolled);
  episode.deadline = {};  // A window of a one-shot problem must be planned whole.
  const ResumedMoves resumed(episode);
  std::vector<Itinerary> itineraries = itineraries_for(episode);
  parallel_for(static_cast<int>(itineraries.size()), threads, [&](int robot, int) {
    itineraries[robot].runs_on = true;
    if (const int cells = resumed.least_cells()[robot]; cells > 0)
      itineraries[robot].resume_move(tolled, cells);
  });
  Outcome outcome = planner.plan(episode, std::move(itineraries));
  resumed.restore(outcome.plans);
  return outcome;
}

/// For the windows of a one-shot problem, whose traffic dies away as robots arrive. It learns its tolls as it
/// goes: on crowded floors, solutions from the lifelong planner below cost twice as much.
class HomingPlanner final : public Planner {
 public:
  explicit HomingPlanner(CoordinatedPlanner planner) : planner_(std::move(planner)) {}

  [[nodiscard]] LevelSeconds level_seconds() const override { return planner_.level_seconds(); }
  [[nodiscard]] std::optional<std::int64_t> search_steps() const override { return planner_.search_steps(); }

  Outcome plan(const Episode& real) override {
    // This is 1 with a robot in every tenth cell.
    const double crowding = 10.0 * static_cast<double>(real.robots.size()) / real.world.grid().free_count();
    if (!tolls_) tolls_.emplace(LearntTolls::Weights{.oncoming = 2.2, .unusual = 0.1}, crowding);
    const World& world = tolls_->world(real, [&] { planner_.release_tables(); });
    Outcome outcome =
        plan_in(world, real, planner_, 1, [](const Episode& episode) { return make_itineraries(episode); });
    tolls_->observe(real, outcome.plans, real.horizon);
    return outcome;
  }

 private:
  std::optional<LearntTolls> tolls_;
  CoordinatedPlanner planner_;
};

/// For work without end, with assigned tolls.
class GuidedPlanner final : public Planner {
 public:
  GuidedPlanner(CoordinatedPlanner planner, double guidance, int threads)
      : tolls_({.crowded = 17.7, .oncoming = 0.1, .unusual = 0.02, .strength = guidance}, threads),
        threads_(threads),
        planner_(std::move(planner)) {}

  [[nodiscard]] std::unique_ptr<Planner> copy() const override {
    return std::make_unique<GuidedPlanner>(*this);
  }

  [[nodiscard]] LevelSeconds level_seconds() const override { return planner_.level_seconds(); }
  [[nodiscard]] std::optional<std::int64_t> search_steps() const override { return planner_.search_steps(); }

  [[nodiscard]] Abilities abilities() const override {
    return {.one_way = true,
            .may_be_skipped = true,
            .tolls = true,
            .kinds = true,
            .zones = true,
            .rectangular = true};
  }
  Outcome plan(const Episode& real) override {
    const World& world = tolls_.world(real, [&] {
      planner_.release_tables();
      tables_.reset();
    });
    if (!tables_) tables_.emplace(world, threads_);
    return plan_in(world, real, planner_, threads_, [&](const Episode& episode) {
      std::vector<Itinerary> itineraries = tables_->make_itineraries(episode);
      for (Itinerary& itinerary : itineraries) itinerary.end_costs = &tolls_.blocking_costs();
      return itineraries;
    });
  }

 private:
  AssignedTolls tolls_;
  int threads_;
  std::optional<RoughTables> tables_;
  CoordinatedPlanner planner_;
};

/// The keys that lifelong and one-shot planning share.
struct Parts {
  explicit Parts(const Options& options, std::optional<double> usual_budget)
      : make_solver(read_speed_solver(options)),
        budget(usual_budget ? keys::number(options, "planner.budget", usual_budget)
                            : keys::number_unless_word(options, "planner.budget")),
        threads(keys::integer(options, "planner.threads")) {}

  /// One for each thread.
  [[nodiscard]] std::vector<std::unique_ptr<RobotSearch>> searches(SearchSettings settings) const {
    std::vector<std::unique_ptr<RobotSearch>> list(threads);
    for (auto& search : list) search = std::make_unique<Ssipp>(make_solver(), settings);
    return list;
  }

  [[nodiscard]] CoordinatedPlanner repairing(std::unique_ptr<Coordinator> first,
                                             SearchSettings first_search) const {
    // A repair is bounded by what it must beat, so its searches end early.
    const SearchSettings repair_search{1.4, 3000, first_search.takes_shortcuts};
    return CoordinatedPlanner(std::make_unique<RepairingCoordinator>(
                                  std::move(first), NeighbourhoodSearch(searches(repair_search)), budget),
                              std::make_unique<Ssipp>(make_solver(), first_search));
  }

  std::function<std::unique_ptr<SpeedSolver>()> make_solver;
  std::optional<double> budget;  ///< None for one that follows from the fleet and its delays.
  std::int64_t threads;
};

std::unique_ptr<Planner> make_lifelong(const Options& options) {
  const double window = options.resolved().value(Json::json_pointer("/planner/window"), 30.0);
  const SearchSettings search = read_search_settings(options, Use::lifelong, Variant::ours,
                                                     SearchSettings{1.2, first_pass_steps(window)});
  const Parts parts(options, std::nullopt);
  const double guidance = keys::number(options, "planner.guidance");
  return std::make_unique<CrowdControl>(std::make_unique<GuidedPlanner>(
      parts.repairing(std::make_unique<FirstPass>(parts.searches(search)), search), guidance,
      static_cast<int>(parts.threads)));
}

std::unique_ptr<Planner> make_one_shot(const Options& options) {
  auto coordinator = read_coordinator(options, Use::one_shot);
  const SearchSettings search = read_search_settings(options, Use::one_shot);
  const Parts parts(options, 200'000);
  // Repairs pay more once all robots have whole routes, so few are spent on the windows.
  Parts quick = parts;
  quick.budget = std::min(parts.budget.value_or(0), 300.0);
  auto by_windows = std::make_unique<HomingPlanner>(
      quick.repairing(std::make_unique<PrioritisedPlanning>(1, 1), {1.2, 10'000}));
  return std::make_unique<CoordinatedPlanner>(parts.repairing(
      std::make_unique<FirstSolution>(std::move(coordinator), std::move(by_windows)), search));
}

}  // namespace

PlannerEntry mass_lns_planner() {
  return {.make = make_lifelong, .make_one_shot = make_one_shot, .window = 30};
}

}  // namespace kinofleet
