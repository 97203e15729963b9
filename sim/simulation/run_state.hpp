#pragma once

#include "kinofleet/sim/dispatch/dispatcher.hpp"
#include "kinofleet/sim/engine/rules.hpp"
#include "kinofleet/sim/rescue/last_resort.hpp"
#include "kinofleet/sim/simulation/batteries.hpp"
#include "kinofleet/sim/simulation/clock.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"
#include "kinofleet/sim/simulation/wait_book.hpp"

namespace kinofleet {

/// All that changes in a run, as values. Its parts point into the scenario and to worlds, neither of which
/// changes, and never to each other. So a copy goes on by itself.
struct RunState {
  /// The scenario must outlive it.
  RunState(const Scenario& scenario, Owned<Planner> own_planner, Rules rules);

  Owned<Planner> planner;
  Abilities abilities;
  Owned<Assigner> assigner;
  std::shared_ptr<const Tolls::Table> tolls;  ///< The user's, or null.

  Clock clock;
  Time now = 0;
  Floor floor;
  Owned<Executor> executor;
  std::optional<Batteries> batteries;
  Dispatcher dispatcher;
  LastResort last_resort;
  WaitBook waits;
  std::vector<bool> held;  ///< Empty, or by robot: whether the planner has it wait for admission.

  // The episode that is under way, or else the last.
  std::optional<Episode> episode;
  std::optional<std::size_t> phase;  ///< The next to run, while it is under way.
  Time latency = 0;
  double thinking_seconds = 0;  ///< The wall time of the rules and the planner.
  bool may_plan = true;         ///< False if a robot lacks the energy for its part in a rescue.
  int empty_episodes = 0;       ///< How many in a row, up to this one, gave nobody anything to do.

  bool has_given_up =
      false;  ///< Whether a run that was to finish its orders ends as nothing is picked any more.
};

}  // namespace kinofleet
