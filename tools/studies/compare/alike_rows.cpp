#include "kinofleet/tools/studies/compare/alike_rows.hpp"

#include <map>
#include <set>

#include <fmt/format.h>

#include "kinofleet/scenarios/config/config.hpp"

namespace kinofleet {
namespace {

/// A key that rows get a default for.
struct Default {
  const char* key;

  /// Rows with the same answer must be alike.
  std::string (*peers)(const LoadedConfig& loaded);

  /// Where peers differ, all get the greatest.
  Json (*value)(const LoadedConfig& loaded);

  const char* sentence;  ///< With places for the value and the peers.
};

constexpr std::array kDefaults = {
    // The longest, or a planner with a long window would have no goals to fill it with.
    Default{"tasks.notice",
            [](const LoadedConfig& loaded) -> std::string {
              return loaded.scenario.orders() != nullptr ? "orders" : "tasks";
            },
            [](const LoadedConfig& loaded) -> Json { return to_seconds(loaded.scenario.tasks.notice); },
            "All rows with {1} hand out work {0} s ahead (tasks.notice)."},
    Default{"planner.rescue", [](const LoadedConfig&) { return std::string(); },
            [](const LoadedConfig& loaded) -> Json { return loaded.scenario.rescue; },
            "All rows have the last resort (planner.rescue)."},
    // The graph is part of a planner that gives only an order, and would be a mere handicap to the others.
    Default{"execution.mode", [](const LoadedConfig& loaded) { return loaded.planner_name; },
            [](const LoadedConfig& loaded) -> Json { return loaded.has_braking_margin ? "graph" : "auto"; },
            "All rows of {1} follow the dependency graph, as some must (execution.mode)."}};

bool is_set(const Json& config, std::string key) {
  std::ranges::replace(key, '.', '/');
  const Json::json_pointer place("/" + key);
  return config.contains(place) && config[place] != "auto";
}

struct Peers {
  std::vector<Group*> groups;
  std::set<Json> values;
};

}  // namespace

std::vector<std::string> make_rows_alike(Experiment& experiment, const Registry& registry) {
  if (experiment.groups.size() < 2) return {};
  std::map<std::pair<const Default*, std::string>, Peers> all_peers;
  for (Group& group : experiment.groups) {
    try {
      const LoadedConfig loaded =
          load_config(experiment.config_of(group, experiment.replicates[0]), experiment.base_file, registry);
      for (const Default& each : kDefaults) {
        if (is_set(group.config, each.key)) continue;
        Peers& peers = all_peers[{&each, each.peers(loaded)}];
        peers.groups.push_back(&group);
        peers.values.insert(each.value(loaded));
      }
    } catch (const InputError& error) {
      throw experiment.fault_in(group, error);
    }
  }
  std::vector<std::string> sentences;
  for (const auto& [which, peers] : all_peers) {
    if (peers.values.size() < 2) continue;
    const auto& [each, name] = which;
    const Json& value = *peers.values.rbegin();
    for (Group* group : peers.groups) apply_setting(group->config, {each->key, value});
    sentences.push_back(
        fmt::format(fmt::runtime(each->sentence), value.is_number() ? value.get<double>() : 0, name));
  }
  return sentences;
}

}  // namespace kinofleet
