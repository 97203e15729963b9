// Runs a warehouse a minute at a time, and looks at it in between.

#include <algorithm>
#include <iostream>

#include <kinofleet/tools/run/simulation.hpp>

int main() {
  try {
    kinofleet::Simulation simulation("fulfilment", {"robots.count=8", "duration=300"});
    while (!simulation.done()) {
      simulation.run_until(simulation.time() + 60);
      const auto robots = simulation.robots();
      std::cout << simulation.time() << " s: robot 0 is at " << robots[0].x << ", " << robots[0].y << "; "
                << std::ranges::count(robots, true, &kinofleet::Simulation::Robot::has_shelf)
                << " carry a shelf\n";
    }
    const kinofleet::Json result = simulation.finish();
    std::cout << result["orders"]["units"] << " units\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
