#include "kinofleet/sim/tasks/reach.hpp"

namespace kinofleet {

void Reach::update(const World& world) {
  world_ = &world;
  regions_ = label_regions(world.grid(), false);
  main_region_ = largest_region(regions_);
  const auto member = std::ranges::find(regions_, main_region_);
  distances_ = member == regions_.end()
                   ? std::vector(regions_.size(), kNoWayThere)
                   : distances_to(world.grid(), static_cast<Cell>(member - regions_.begin()), {});
}

bool Reach::allows(Cell from, bool loaded, Cell goal) const {
  if (world_ == nullptr) return true;
  return includes(goal) && (!loaded || world_->travel_times().to({goal, true})->from_cell(from) < kForever);
}

bool Reach::allows(std::span<const Goal> task) const {
  Standing robot;
  for (const Goal& goal : task) {
    if (!allows(robot.pose.cell, robot.loaded, goal.cell)) return false;
    robot = robot.after({goal.kind, 0, 0, {goal.cell}});
  }
  return true;
}

}  // namespace kinofleet
