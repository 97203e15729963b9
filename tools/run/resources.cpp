#include "kinofleet/tools/run/resources.hpp"

#include <ctime>

#include <nlohmann/json.hpp>
#include <sys/resource.h>

namespace kinofleet {

Json timing_json(const World& world, const Planner& planner, double wall_seconds, double search_seconds) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const LevelSeconds levels = planner.level_seconds();
  return {{"wall_seconds", wall_seconds},
          {"cpu_seconds", static_cast<double>(std::clock()) / CLOCKS_PER_SEC},
          {"search_seconds", search_seconds},
          {"coordinator_seconds", std::max(0.0, search_seconds - levels.robot_search - levels.speed_solver)},
          {"robot_search_seconds", levels.robot_search},
          {"speed_solver_seconds", levels.speed_solver},
          {"heuristic_seconds", world.travel_times().build_seconds()},
          {"heuristic_tables", world.travel_times().tables_built()},
          {"peak_memory_mb", usage.ru_maxrss / 1024}};
}

}  // namespace kinofleet
