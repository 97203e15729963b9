#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/tools/compare/experiment.hpp"

// Each run of a sweep has a folder named after a fingerprint of its resolved config, its input files and the
// program. So a result is found again exactly when none of those has changed.

namespace kinofleet {

inline constexpr const char* kConfigFile = "config.json";
inline constexpr const char* kFailureFile = "failure.txt";
inline constexpr const char* kLogFile = "log.txt";

struct PlannedRun {
  int group = 0;
  Replicate replicate;
  std::string config;            ///< Resolved, as the text of its file.
  std::filesystem::path folder;  ///< Relative to the sweep's.
  bool starts_program = false;   ///< Then it may depend on files that the fingerprint does not cover.
};

/// Every run, in the order of the tables. It loads each one's config, so any that is bad throws InputError.
std::vector<PlannedRun> plan_runs(const Experiment& experiment, const Registry& registry);

bool is_finished(const std::filesystem::path& run_folder, bool with_trace);

/// So that they count as not finished.
void discard_results(const std::filesystem::path& sweep, std::span<const PlannedRun> runs);

/// Makes folders for those of `runs` that are not finished, and returns them, each once.
std::vector<std::filesystem::path> prepare_missing(const std::filesystem::path& sweep,
                                                   std::span<const PlannedRun> runs, bool with_trace);

/// Does the run that a folder describes. Throws if it fails, or if the folder's name no longer fits.
void execute_run(const std::filesystem::path& run_folder, bool with_trace, const Registry& registry);

}  // namespace kinofleet
