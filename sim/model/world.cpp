#include "kinofleet/sim/model/world.hpp"

#include <algorithm>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {

int longest_move(const Grid& grid) { return std::max(grid.width(), grid.height()); }

World::World(Grid grid, Fleet fleet, const TravelTimes* account, Tolls tolls)
    : grid_(std::move(grid)),
      fleet_(std::move(fleet)),
      tolls_(std::move(tolls)),
      keep_clear_(find_keep_clear_cells(grid_)),
      travel_times_(grid_, fleet_.models, TravelTimes::kDefaultBudget, account, &tolls_) {}

World::World(const World& real, Grid grid, Tolls tolls)
    : World(std::move(grid), real.fleet_, &real.travel_times_, std::move(tolls)) {}

World::World(Grid grid, Kinematics unloaded, Kinematics loaded, const TravelTimes* account, Tolls tolls)
    : World(std::move(grid), Fleet{{{std::move(unloaded), std::move(loaded)}}}, account, std::move(tolls)) {}

World::World(const Grid& grid, double cell_size, const Limits& unloaded, const Limits& loaded,
             bool braking_margin)
    : World(grid, Kinematics(unloaded, cell_size, longest_move(grid), braking_margin),
            Kinematics(loaded, cell_size, longest_move(grid), braking_margin), nullptr) {}

Time World::least_travel_time(Cell from, Cell to, bool loaded, Model model) const {
  return kinematics(loaded, model).move_time(std::abs(grid_.x(to) - grid_.x(from))) +
         kinematics(loaded, model).move_time(std::abs(grid_.y(to) - grid_.y(from)));
}

Time World::time_at_a_crawl(Cell from, Cell to) const {
  return fleet_.highest(true, [&](const Kinematics& robot) {
    return robot.longest_move_time(std::abs(grid_.x(to) - grid_.x(from))) +
           robot.longest_move_time(std::abs(grid_.y(to) - grid_.y(from)));
  });
}

}  // namespace kinofleet
