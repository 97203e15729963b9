#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "kinofleet/sim/tasks/assigner.hpp"

namespace kinofleet {

/// The n-th task of a run, counted from 0; none once tasks have run out. It depends on n alone, so every
/// planner meets the same tasks.
using TaskStream = std::function<std::optional<Task>(std::uint64_t n)>;

/// Where tasks come from and how they reach robots.
struct TaskRules {
  TaskStream stream;

  /// Chooses from the pool. Without one, tasks are dealt round-robin: task n goes to robot n mod the count.
  std::shared_ptr<Assigner> assigner = nullptr;

  int pool = 0;                       ///< How many open tasks the assigner has to choose from.
  bool pool_counts_assigned = false;  ///< A task then leaves the pool only when it is finished.
  int look_ahead = 64;                ///< A robot with this many goals pending gets no further task.
  int station_queue = 2;              ///< How many turns a robot may be expected to wait at a station.
};

}  // namespace kinofleet
