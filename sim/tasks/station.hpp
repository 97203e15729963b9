#pragma once

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// A place where shelves are served.
struct Station {
  Cell cell = 0;
  Time serve = 0;
};

}  // namespace kinofleet
