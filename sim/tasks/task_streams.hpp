#pragma once

#include "kinofleet/sim/tasks/task_rules.hpp"

namespace kinofleet {

/// How long the actions at goals take.
struct GoalTimes {
  Time attach = 2 * kSecond;
  Time serve = 5 * kSecond;
  Time detach = 2 * kSecond;
  Time visit = kSecond;
};

/// Fetch a random shelf, take it to a random station, and put it back in its place.
TaskStream shelf_tasks(std::vector<Cell> shelves, std::vector<Cell> stations, GoalTimes times,
                       std::uint64_t seed);

/// Visit one of `cells`, at random.
TaskStream random_tasks(std::vector<Cell> cells, Time visit, std::uint64_t seed);

}  // namespace kinofleet
