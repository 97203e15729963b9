#pragma once

#include <string>
#include <vector>

#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/tasks/goal_time.hpp"

namespace kinofleet {

/// A place where shelves are served.
struct Station {
  Cell cell = 0;
  GoalTime serve;
  double share = 1;              ///< Its weight when the station for a task is drawn.
  std::string name = {};         ///< Empty if it has been given none.
  std::vector<Cell> queue = {};  ///< The one-way lane that leads to it, if any, from the station back.
  bool replenishes = false;      ///< Whether stock is put on shelves here, and not picked.
  double pace = 1;               ///< Every time of its picker is divided by it.

  /// Its name, or else its cell.
  [[nodiscard]] std::string name_on(const Grid& grid) const { return name.empty() ? grid.name(cell) : name; }
};

/// From one robot's leaving a station to the next one's being there. The two are taken to be alike, and
/// without a model to be the slowest.
Time changeover(const World& world, Cell station, Model model = 0);

}  // namespace kinofleet
