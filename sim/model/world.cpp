#include "kinofleet/sim/model/world.hpp"

#include <algorithm>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {

int longest_move(const Grid& grid) { return std::max(grid.width(), grid.height()); }

World::World(Grid grid, Kinematics unloaded, Kinematics loaded, const TravelTimes* account, Tolls tolls)
    : grid_(std::move(grid)),
      kinematics_{std::move(unloaded), std::move(loaded)},
      tolls_(std::move(tolls)),
      keep_clear_(find_keep_clear_cells(grid_)),
      travel_times_(grid_, kinematics_[0], kinematics_[1], TravelTimes::kDefaultBudget, account, &tolls_) {}

World::World(const Grid& grid, double cell_size, const Limits& unloaded, const Limits& loaded,
             bool braking_margin)
    : World(grid, Kinematics(unloaded, cell_size, longest_move(grid), braking_margin),
            Kinematics(loaded, cell_size, longest_move(grid), braking_margin), nullptr) {}

Time World::least_travel_time(Cell from, Cell to, bool loaded) const {
  return kinematics(loaded).move_time(std::abs(grid_.x(to) - grid_.x(from))) +
         kinematics(loaded).move_time(std::abs(grid_.y(to) - grid_.y(from)));
}

}  // namespace kinofleet
