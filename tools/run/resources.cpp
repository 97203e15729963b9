#include "kinofleet/tools/run/resources.hpp"

#include <ctime>

#include <nlohmann/json.hpp>
#include <sys/resource.h>

namespace kinofleet {

Json timing_json(const World& world, double wall_seconds, double search_seconds) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return {{"wall_seconds", wall_seconds},
          {"cpu_seconds", static_cast<double>(std::clock()) / CLOCKS_PER_SEC},
          {"search_seconds", search_seconds},
          {"heuristic_seconds", world.travel_times().build_seconds()},
          {"heuristic_tables", world.travel_times().tables_built()},
          {"peak_memory_mb", usage.ru_maxrss / 1024}};
}

}  // namespace kinofleet
