#include "kinofleet/scenarios/formats/problem_file.hpp"

#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {

bool is_problem(const Json& file) { return file.is_object() && file.contains("mapFile"); }

Problem parse_problem(const Json& file, const std::filesystem::path& path,
                      const std::function<bool(const std::filesystem::path&)>& has_errands) {
  constexpr const char* kStrategy = "taskAssignmentStrategy";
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
  std::vector<std::string> ticks;
  for (const char* key : {"agentCounter", "maxCounter", "agentSize", "delayConfig"}) {
    if (!options.value(key).is_null()) ticks.emplace_back(key);
  }
  const auto note = [&](const std::string& text) {
    problem.warnings.push_back(path.filename().string() + ": " + text);
  };
  if (!ticks.empty())
    note(fmt::format("{} describe another simulator's ticks, and are not used", fmt::join(ticks, ", ")));

  const Json& version = options.value("version");
  const bool has_strategy = !options.value(kStrategy).is_null();
  bool is_of_2023 = version.is_null() ? ticks.empty() : version.dump().find("2023") != std::string::npos;
  if (version.is_null() && ticks.empty() && !has_strategy) {
    // In 2023 a task was one location, and the number to reveal was whole.
    is_of_2023 = revealed == std::floor(revealed) && !has_errands(problem.task_file);
    note(fmt::format(R"(it has neither "version" nor "{}", so the rules of {} apply)", kStrategy,
                     is_of_2023 ? "2023, with roundrobin," : "2024, which its tasks call for,"));
  }
  problem.repeats = true;
  if (is_of_2023) {
    const std::string strategy = options.choice(
        kStrategy, "roundrobin", {"roundrobin", "roundrobin_fixed", "roundrobin-fixed", "greedy"});
    problem.assigner = strategy == "greedy" ? "greedy" : "round-robin";
    problem.repeats = strategy == "roundrobin";
  } else {
    problem.pool_per_robot = revealed;
    if (has_strategy) note(fmt::format("{} is not used, as the rules of 2024 and later apply", kStrategy));
  }
  const std::vector<std::string> known = options.known_keys();
  for (const auto& item : file.items()) {
    if (std::ranges::count(known, item.key()) == 0)
      note(fmt::format("the key {} is not used{}", quote(item.key()), suggest(item.key(), known)));
  }
  return problem;
}

}  // namespace kinofleet
