#pragma once

#include <filesystem>
#include <string>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// A League of Robot Runners problem: the files that it names, and how its tasks reach robots.
struct Problem {
  std::filesystem::path map_file;
  std::filesystem::path agent_file;
  std::filesystem::path task_file;
  int team_size = 0;
  std::string assigner;       ///< Our name for its strategy; empty if it has none.
  bool repeats = false;       ///< Whether the task list starts again when it runs out.
  double pool_per_robot = 0;  ///< From 2024 on, which leaves assigning to us; assigned tasks count.
  std::vector<std::string> unused_keys;
};

/// Whether this is a problem rather than a config.
bool is_problem(const Json& file);

Problem parse_problem(const Json& file, const std::filesystem::path& path);

}  // namespace kinofleet
