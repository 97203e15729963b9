#pragma once

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"

namespace kinofleet {

/// Drafts episode-SECONDS.json, with the run's config.
void save_episode(OutputFolder& folder, const LoadedConfig& config, PlanTiming timing, const Episode& episode,
                  const std::string& reason);

/// Gives a saved episode to a new planner, and checks its plans. `settings` are as for `--set`. Returns
/// "time", "failure_in_run", "failure", which is null if all went well, and "warnings".
Json run_saved_episode(const std::filesystem::path& file, const std::vector<std::string>& settings,
                       const Registry& registry);

}  // namespace kinofleet
