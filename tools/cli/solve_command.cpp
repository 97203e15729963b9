#include <fmt/core.h>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/solve.hpp"

namespace kinofleet {
namespace {

ExitStatus execute(const Arguments& arguments, const Registry& registry) {
  const auto config_file = arguments.text("config");
  Json given = config_file ? read_json(*config_file) : Json::object();
  const std::string source = config_file.value_or("solve");
  const auto set = [&](const char* key, const Json& value) { set_dotted_key(given, key, value, source); };
  for (const char* file : {"map", "scen"}) {
    if (arguments.has(file) || !config_file)
      set(file, std::filesystem::absolute(arguments.required(file)).string());
  }
  if (const auto agents = arguments.integer("agents", {1, kMostRobots})) {
    set("agents", *agents);
  } else if (!config_file) {
    throw InputError("--agents is required");
  }
  if (const auto limit = arguments.number("time-limit", {0.001, 1e7})) set("time_limit", *limit);
  if (const auto heading = arguments.text("goal-heading")) set("goal_heading", *heading);
  for (const std::string& setting : arguments.all("set"))
    apply_setting(given,
                  with_paths_found(parse_setting(setting), std::filesystem::path(source).parent_path()));
  if (const auto seed = arguments.integer("seed", keys::range("seed"))) set("seed", *seed);
  const LoadedInstance loaded = load_instance(given, source, registry);
  for (const std::string& warning : loaded.warnings) warn(warning);

  catch_interrupts();
  const auto out = arguments.text("out");
  OutputFolder folder(out ? std::filesystem::path(*out) : make_new_run_folder("solve"),
                      arguments.has("force"));
  const Json result = solve_into(&folder, loaded, true);
  folder.publish();
  fmt::print("{}  written to  {}\n", solve_summary(result), folder.path().string());
  return result["solved"] == true ? kDone : kAnswerIsNo;
}

}  // namespace

Command solve_command() {
  return {{"solve",
           "Plan once, for robots with one goal each",
           "",
           {{"map", "MAP", "the map"},
            {"scen", "SCEN", "a MovingAI scenario"},
            {"agents", "K", "use its first K lines"},
            {"time-limit", "SECONDS", "give up after this long (default: 60)"},
            {"goal-heading", "N|E|S|W", "the way to face at the goal (default: any)"},
            {"seed", "N", "use this seed"},
            {"config", "FILE", "start from this file, such as a comparison keeps for each run"},
            kOutOption,
            kForceOption,
            kSetOption},
           "kinofleet solve --map room.map --scen room-1.scen --agents 50 --set planner.name=sipp-ip"},
          execute};
}

}  // namespace kinofleet
