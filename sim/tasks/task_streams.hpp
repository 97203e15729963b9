#pragma once

#include <functional>
#include <memory>

#include "kinofleet/sim/tasks/station.hpp"
#include "kinofleet/sim/tasks/work_source.hpp"

namespace kinofleet {

/// How long the actions at goals take.
struct GoalTimes {
  Time attach = 2 * kSecond;
  Time serve = 5 * kSecond;
  Time detach = 2 * kSecond;
  Time visit = kSecond;
};

/// The n-th trip of a run, counted from 0; none once they have run out.
using TaskStream = std::function<std::optional<Trip>(std::uint64_t n)>;

/// The simplest source of work. Its trips depend on their number alone, so every planner meets the same ones.
std::shared_ptr<WorkSource> work_from(TaskStream stream);

/// Fetch a random shelf, take it to a random station, and put it back.
TaskStream shelf_tasks(std::vector<Cell> shelves, std::vector<Station> stations, GoalTimes times,
                       std::uint64_t seed);

/// Visit one of `cells`, at random.
TaskStream random_tasks(std::vector<Cell> cells, Time visit, std::uint64_t seed);

}  // namespace kinofleet
