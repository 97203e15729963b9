#pragma once

#include <functional>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/record/trace_writer.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

struct RunObservers {
  TraceWriter* trace = nullptr;
  std::function<void(Time now, std::int64_t goals)> progress = {};  ///< Called after each episode.
};

/// Runs a scenario from time 0 to its duration.
Metrics simulate(const Scenario& scenario, Planner& planner, const RunObservers& observers = {});

}  // namespace kinofleet
