#include "kinofleet/sim/tasks/station.hpp"

namespace kinofleet {

Time changeover(const World& world, Cell station, Model model) {
  const Kinematics& robot = world.kinematics(true, model);
  Time step = kForever;
  for (const Heading way : kHeadings) {
    if (world.grid().free_ahead(station, way) > 0)
      step = std::min(step, robot.from({station, way}).move_time(1));
  }
  return 2 * (step < kForever ? step : robot.move_time(1));
}

}  // namespace kinofleet
