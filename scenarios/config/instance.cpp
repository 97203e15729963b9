#include <fmt/core.h>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/scen_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// Starts and goals in the largest region. As with a file, a smaller fleet has the first of a larger one's.
std::vector<StartAndGoal> draw_scenario(const Options& options, const Grid& grid, int agents) {
  const auto number = keys::integer(options, "draw", 1);
  const std::vector<int> regions = label_regions(grid, false);
  const int largest = largest_region(regions);
  std::vector<Cell> starts;
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (grid.is_free(cell) && regions[cell] == largest) starts.push_back(cell);
  }
  if (agents > std::ssize(starts))
    options.refuse("agents", fmt::format("{} robots are too many for {} cells", agents, starts.size()));
  std::vector<Cell> goals = starts;
  Random(number, Stream::starts).shuffle(starts);
  Random(number, Stream::tasks).shuffle(goals);
  std::vector<StartAndGoal> trips(agents);
  for (int robot = 0; robot < agents; ++robot) trips[robot] = {starts[robot], goals[robot]};
  return trips;
}

}  // namespace

bool is_one_shot(const Json& config) { return config.contains("scen") || config.contains("draw"); }

LoadedInstance load_instance(const Json& config, const std::filesystem::path& path,
                             const Registry& registry) {
  const Options options(config, path.string());
  LoadedInstance loaded;
  const Loading loading{registry, loaded.input_files, loaded.warnings};
  Instance& instance = loaded.instance;

  read_version(options);
  refuse_undeclared_keys(options, "one-shot");
  const auto scen_file = options.path("scen");
  if (!options.has("map")) options.refuse("map", "a one-shot problem needs a map");
  if (scen_file.has_value() == options.has("draw"))
    options.refuse("scen", R"(a one-shot problem needs a scenario file, or else "draw")");
  if (!options.has("agents")) options.refuse("agents", "a one-shot problem needs the number of robots");
  const auto agents = static_cast<int>(keys::integer(options, "agents", 1));
  const auto heading = parse_heading(keys::choice(options, "goal_heading"));
  instance.time_limit = keys::number(options, "time_limit");
  instance.seed = keys::integer(options, "seed");

  const FloorPlan floor = read_floor(options, loading);
  std::vector<Cell> starts;
  for (const StartAndGoal& trip :
       scen_file ? parse_scen(loading.read(*scen_file), scen_file->string(), floor.grid, agents)
                 : draw_scenario(options, floor.grid, agents)) {
    starts.push_back(trip.start);
    instance.goals.push_back({ActionKind::park, trip.goal, 0, heading});
  }
  instance.starts = read_headings(options.section("robots"), starts, instance.seed);
  instance.world = read_world(options, floor, agents, false, loading);
  for (const Options& kind : options.section("robots").sections("kinds")) {
    if (kind.has("battery")) kind.refuse("battery", "a one-shot problem has no batteries");
  }
  read_planner(loaded, options.section("planner"), loading);

  warn_of_unused_keys(options, loading);
  options.refuse_unknown_keys();
  loaded.resolved = options.resolved();
  return loaded;
}

}  // namespace kinofleet
