#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/bill.hpp"
#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/sim/engine/rules.hpp"
#include "kinofleet/sim/simulation/one_shot.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"
#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

/// A config that has been checked, with all its files read: ready to run once.
struct Loaded {
  Owned<Planner> planner;
  std::string planner_name;
  Json resolved =
      Json::object();  ///< Every default filled in, and paths absolute: a config in its own right.
  std::vector<std::filesystem::path> input_files;
  std::vector<std::string> warnings;
  double earlier_cpu_seconds = usage_so_far().cpu_seconds;  ///< One process may do many runs,
  int earlier_tables = 0;                                   ///< and one world may serve many.
  double earlier_table_seconds = 0;
};

struct LoadedConfig : Loaded {
  Json floor;                     ///< Its counts and area, as a result has them.
  std::vector<std::string> rows;  ///< The floor, as a layout.
  Bill bill;
  Scenario scenario;
  Rules rules;
  bool has_braking_margin = false;  ///< Whether it runs as it would with `execution.mode` set to "graph".
};

struct LoadedInstance : Loaded {
  Instance instance;
};

/// Refuses a file whose "version" this program does not know.
void read_version(const Options& file);

/// Reads a config file. A map or a League of Robot Runners problem stands for a config that names it.
Json read_config(const std::filesystem::path& path);

/// `path` is the config's file: it is named in messages, and other paths are relative to it.
/// It shares an `earlier` world, and so its tables, if the config describes the same one.
LoadedConfig load_config(const Json& config, const std::filesystem::path& path, const Registry& registry,
                         const std::shared_ptr<const World>& earlier = nullptr);

/// If `config` is `original` with another planner's name, takes out the keys that were there for the old one
/// alone.
void drop_keys_of_replaced_planner(Json& config, const Json& original, const Registry& registry);

/// Whether a config is for `solve`, and so for `load_instance`.
bool is_one_shot(const Json& config);

LoadedInstance load_instance(const Json& config, const std::filesystem::path& path, const Registry& registry);

}  // namespace kinofleet
