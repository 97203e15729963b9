#include "kinofleet/scenarios/formats/problem_file.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {

bool is_problem(const Json& file) { return file.is_object() && file.contains("mapFile"); }

Problem parse_problem(const Json& file, const std::filesystem::path& path) {
  const Options options(file, path.string());
  const auto named_file = [&](const std::string& key) {
    const auto name = options.text(key);
    if (!name) options.refuse(key, "a League of Robot Runners problem needs this key");
    return path.parent_path() / *name;
  };
  Problem problem;
  problem.map_file = named_file("mapFile");
  problem.agent_file = named_file("agentFile");
  problem.task_file = named_file("taskFile");
  if (!options.has("teamSize"))
    options.refuse("teamSize", "a League of Robot Runners problem needs this key");
  problem.team_size = static_cast<int>(options.integer("teamSize", 1, {1, kMostRobots}));
  const double revealed = options.number("numTasksReveal", 1, {0.001, 1000});
  options.value("version");
  for (const char* key : {"agentCounter", "agentSize", "delayConfig"}) {
    if (!options.value(key).is_null()) problem.unused_keys.emplace_back(key);
  }
  const std::string strategy = options.choice(
      "taskAssignmentStrategy", "", {"roundrobin", "roundrobin_fixed", "roundrobin-fixed", "greedy"});
  if (strategy.empty()) {
    problem.pool_per_robot = revealed;
  } else {
    problem.assigner = strategy == "greedy" ? "greedy" : "round-robin";
  }
  problem.repeats = strategy.empty() || strategy == "roundrobin";
  options.refuse_unknown_keys();
  return problem;
}

}  // namespace kinofleet
