#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/tools/studies/compare/experiment.hpp"

// Each run of a sweep has a folder named after a fingerprint of its resolved config, its input files and the
// program. So a result is found again exactly when none of those has changed. The name of a run that starts
// an outside program also has the round of its study.

namespace kinofleet {

inline constexpr const char* kConfigFile = "config.json";
inline constexpr const char* kFailureFile = "failure.txt";
inline constexpr const char* kAgainFile =
    "again.txt";  ///< The run is to be done again. Its result stays until then.
inline constexpr const char* kLogFile = "log.txt";
inline constexpr const char* kCheckedFile = "checked.txt";  ///< It is there once the run's trace has passed.

struct PlannedRun {
  int group = 0;
  Replicate replicate;
  std::filesystem::path folder;  ///< Relative to the sweep's.
  std::string config = {};       ///< Resolved, as the text of its file. A sweep that is read back has none.
  bool starts_program = false;   ///< Then it may depend on files that the fingerprint does not cover.
};

/// An experiment with its runs, and what those rest on.
struct SweepPlan {
  Experiment experiment;
  std::vector<PlannedRun> runs = {};               ///< In the order of the tables.
  std::string program = {};                        ///< A digest of its bytes; empty if it is not known.
  std::map<std::string, std::string> inputs = {};  ///< Each file's digest, by its path.
  std::vector<std::string> warnings = {};          ///< About the runs' configs, and about how fair they are.
  std::vector<std::string> made_alike =
      {};  ///< What was set so that the rows differ only as they are meant to.

  void add(int group, Replicate replicate, const Loaded& loaded);

  /// Once all runs are added. See StudyFolder.
  void set_round(const std::string& round);
};

/// What is to become of a run's trace.
struct TraceUse {
  bool keep = false;
  bool check = false;
};

/// It loads each run's config, so any that is bad throws InputError.
SweepPlan plan_sweep(Experiment experiment, const Registry& registry);

/// A run's result; null if it has none, or a damaged one.
Json read_result(const std::filesystem::path& run_folder);

/// Such as "release 1.1.0, commit 0123456789".
std::string maker_of(const Json& result);

bool is_finished(const std::filesystem::path& run_folder, TraceUse traces = {});

/// Marks the run as failed, and keeps any reason that it has given itself. A result that it has, from before
/// or with a trace that did not pass, is set aside so that no table takes it in.
void note_failure(const std::filesystem::path& run_folder, const std::string& reason);

/// All stored runs then count as not finished.
void ask_for_all_runs_again(const std::filesystem::path& sweep);

/// Makes folders for those of `runs` that are not finished, and returns them, each once.
std::vector<std::filesystem::path> prepare_missing(const std::filesystem::path& sweep,
                                                   std::span<const PlannedRun> runs, TraceUse traces);

/// Does the run that a folder describes. Throws if it fails, or if the folder's name no longer fits.
void execute_run(const std::filesystem::path& run_folder, TraceUse traces, const Registry& registry);

}  // namespace kinofleet
