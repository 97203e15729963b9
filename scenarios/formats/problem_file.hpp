#pragma once

#include <filesystem>
#include <functional>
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
  std::vector<std::string> warnings;
};

/// Whether this is a problem rather than a config.
bool is_problem(const Json& file);

/// `has_errands` says whether a task file has a task with several locations. It is asked if nothing else
/// tells the year.
Problem parse_problem(const Json& file, const std::filesystem::path& path,
                      const std::function<bool(const std::filesystem::path&)>& has_errands);

}  // namespace kinofleet
