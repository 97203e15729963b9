#include "kinofleet/tools/compare/run_store.hpp"

#include <fstream>
#include <map>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/compare/digest.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/json_text.hpp"
#include "kinofleet/tools/run/run.hpp"
#include "kinofleet/tools/run/solve.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

class Fingerprinter {
 public:
  std::string operator()(const Loaded& loaded) {
    // Its bytes, not its version number: a rebuild with a changed planner is a new program too.
    static const std::string program = file_digest("/proc/self/exe");
    std::string text = program + compact_json(loaded.resolved);
    for (const fs::path& file : loaded.input_files) {
      if (!files_.contains(file)) files_[file] = file_digest(file);
      text += files_[file];
    }
    return digest(text);
  }

 private:
  std::map<fs::path, std::string> files_;
};

}  // namespace

std::vector<PlannedRun> plan_runs(const Experiment& experiment, const Registry& registry) {
  std::vector<PlannedRun> runs;
  std::set<std::string> warnings;
  Fingerprinter fingerprint;
  const auto add = [&](int group, Replicate replicate, const Loaded& loaded) {
    std::string config = readable_json(loaded.resolved);
    if (Json::parse(config) != loaded.resolved)
      throw InputError("a path or setting is not UTF-8, so the runs' configs cannot hold it; rename it");
    const bool starts_program =
        loaded.planner_name == "external" ||
        loaded.resolved.value(Json::json_pointer("/tasks/assigner"), "") == "external";
    runs.push_back(
        {group, replicate, std::move(config), fs::path("runs") / fingerprint(loaded), starts_program});
    warnings.insert(loaded.warnings.begin(), loaded.warnings.end());
  };
  for (int group = 0; group < std::ssize(experiment.groups); ++group) {
    try {
      for (const Replicate replicate : experiment.replicates) {
        const Json config = experiment.config_of(experiment.groups[group], replicate);
        if (experiment.one_shot) {
          add(group, replicate, load_instance(config, experiment.base_file, registry));
        } else {
          add(group, replicate, load_config(config, experiment.base_file, registry));
        }
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, with {}: {}", experiment.file.string(),
                                   experiment.describe(experiment.groups[group]), error.what()));
    }
  }
  for (const std::string& warning : warnings) warn(warning);
  return runs;
}

bool is_finished(const fs::path& run_folder, bool with_trace) {
  const Json result = Json::parse(std::ifstream(run_folder / kResultFile), nullptr, false);
  if (!result.is_object() || !result.contains("timing")) return false;
  return !with_trace || !result.value("solved", true) || exists(run_folder / kTraceFile);
}

void discard_results(const fs::path& sweep, std::span<const PlannedRun> runs) {
  for (const PlannedRun& run : runs) remove(sweep / run.folder / kResultFile);
}

std::vector<fs::path> prepare_missing(const fs::path& sweep, std::span<const PlannedRun> runs,
                                      bool with_trace) {
  std::vector<fs::path> missing;
  std::set<fs::path> seen;
  for (const PlannedRun& run : runs) {
    const fs::path folder = sweep / run.folder;
    if (!seen.insert(folder).second || is_finished(folder, with_trace)) continue;
    create_directories(folder);
    for (const char* leftover : {kFailureFile, kTraceFile}) remove(folder / leftover);
    write_file(folder / kConfigFile, run.config);
    missing.push_back(folder);
  }
  return missing;
}

void execute_run(const fs::path& run_folder, bool with_trace, const Registry& registry) {
  const fs::path file = run_folder / kConfigFile;
  const auto unchanged = [&](auto loaded) {
    if (Fingerprinter()(loaded) == run_folder.filename()) return loaded;
    throw std::runtime_error("its input files or the program have changed since the sweep began");
  };
  if (const Json config = read_json(file); is_one_shot(config)) {
    solve_into(run_folder, unchanged(load_instance(config, file, registry)), with_trace);
  } else {
    run_into(run_folder, unchanged(load_config(config, file, registry)), with_trace);
  }
}

}  // namespace kinofleet
