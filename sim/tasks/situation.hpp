#pragma once

#include <set>

#include "kinofleet/sim/floor/floor.hpp"
#include "kinofleet/sim/tasks/shelves.hpp"

namespace kinofleet {

/// What a source of work goes by when it hands out trips.
struct Situation {
  const Episode& episode;
  const Floor& floor;
  const Shelves& shelves;
  const std::set<int>& absent;  ///< The robots that take no work.
};

}  // namespace kinofleet
