#include "kinofleet/tools/run/resources.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

void add_resources(Json& result, const Loaded& loaded, const Planner& planner, const World& world,
                   double wall_seconds, double search_seconds) {
  const Usage usage = usage_so_far();
  const LevelSeconds levels = planner.level_seconds();
  const auto steps = planner.search_steps();
  result["search_steps"] = steps ? Json(*steps) : Json();
  result["timing"] = {
      {"wall_seconds", wall_seconds},
      {"cpu_seconds", usage.cpu_seconds - loaded.earlier_cpu_seconds},
      {"search_seconds", search_seconds},
      {"coordinator_seconds", std::max(0.0, search_seconds - levels.robot_search - levels.speed_solver)},
      {"robot_search_seconds", levels.robot_search},
      {"speed_solver_seconds", levels.speed_solver},
      {"heuristic_seconds", world.travel_times().build_seconds() - loaded.earlier_table_seconds},
      {"heuristic_tables", world.travel_times().tables_built() - loaded.earlier_tables},
      {"peak_memory_mb", usage.peak_kilobytes / 1024}};
}

}  // namespace kinofleet
