#pragma once

#include "kinofleet/scenarios/config/config.hpp"

namespace kinofleet {

/// Writes episode-SECONDS.json, with the run's config.
void save_episode(const std::filesystem::path& folder, const LoadedConfig& config, const Episode& episode,
                  const std::string& reason);

/// Removes the files that `save_episode` wrote for an earlier run.
void remove_saved_episodes(const std::filesystem::path& folder);

/// Gives a saved episode to a new planner, and checks its plans. `settings` are as for `--set`. Returns
/// "time", "failure_in_run", "failure", which is null if all went well, and "warnings".
Json run_saved_episode(const std::filesystem::path& file, const std::vector<std::string>& settings,
                       const Registry& registry);

}  // namespace kinofleet
