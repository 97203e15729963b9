#include "kinofleet/tools/run/resources.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

Json timing_json(const World& world, const Planner& planner, double wall_seconds, double search_seconds) {
  const Usage usage = usage_so_far();
  const LevelSeconds levels = planner.level_seconds();
  return {{"wall_seconds", wall_seconds},
          {"cpu_seconds", usage.cpu_seconds},
          {"search_seconds", search_seconds},
          {"coordinator_seconds", std::max(0.0, search_seconds - levels.robot_search - levels.speed_solver)},
          {"robot_search_seconds", levels.robot_search},
          {"speed_solver_seconds", levels.speed_solver},
          {"heuristic_seconds", world.travel_times().build_seconds()},
          {"heuristic_tables", world.travel_times().tables_built()},
          {"peak_memory_mb", usage.peak_kilobytes / 1024}};
}

}  // namespace kinofleet
