#include "kinofleet/tools/compare/run_store.hpp"

#include <fstream>
#include <map>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/tools/compare/digest.hpp"
#include "kinofleet/tools/compare/fairness.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/json_text.hpp"
#include "kinofleet/tools/run/run.hpp"
#include "kinofleet/tools/run/solve.hpp"
#include "kinofleet/tools/timeline/trace_input.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// Its bytes, not its version number: a rebuild with a changed planner is a new program too.
const std::string& program_digest() {
  static const std::string program = file_digest("/proc/self/exe");
  return program;
}

/// `inputs` holds the digests of files that have been read before, and gains those of the others.
std::string fingerprint(const Loaded& loaded, std::map<std::string, std::string>& inputs) {
  std::string text = program_digest() + compact_json(loaded.resolved);
  for (const fs::path& file : loaded.input_files) {
    if (!inputs.contains(file)) inputs[file] = file_digest(file);
    text += inputs[file];
  }
  return digest(text);
}

/// An invalid trace is kept in any case.
void check_run(const fs::path& run_folder, bool keeps_trace) {
  const fs::path trace = run_folder / kTraceFile;
  try {
    if (const auto fault = check_trace(*open_trace(trace), trace).fault) throw InputError(*fault);
  } catch (const InputError& error) {
    throw std::runtime_error(fmt::format("its trace is invalid: {}", error.what()));
  }
  write_file(run_folder / kCheckedFile, "valid\n");
  if (!keeps_trace) remove(trace);
}

}  // namespace

void SweepPlan::add(int group, Replicate replicate, const Loaded& loaded) {
  std::string config = readable_json(loaded.resolved);
  if (Json::parse(config) != loaded.resolved)
    throw InputError("a path or setting is not UTF-8, so the runs' configs cannot hold it; rename it");
  const bool starts_program = loaded.planner_name == "external" ||
                              loaded.resolved.value(Json::json_pointer("/tasks/assigner"), "") == "external";
  runs.push_back(
      {group, replicate, fs::path("runs") / fingerprint(loaded, inputs), std::move(config), starts_program});
}

SweepPlan plan_sweep(Experiment experiment, const Registry& registry) {
  SweepPlan plan{{}, {}, program_digest()};
  Fairness fairness(experiment);
  for (int group = 0; group < std::ssize(experiment.groups); ++group) {
    try {
      for (const Replicate replicate : experiment.replicates) {
        const Json config = experiment.config_of(experiment.groups[group], replicate);
        const auto add = [&](const auto& loaded) {
          plan.add(group, replicate, loaded);
          fairness.add(group, loaded);
        };
        experiment.one_shot ? add(load_instance(config, experiment.base_file, registry))
                            : add(load_config(config, experiment.base_file, registry));
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, with {}: {}", experiment.file.string(),
                                   experiment.describe(experiment.groups[group]), error.what()));
    }
  }
  plan.warnings = fairness.warnings();
  plan.experiment = std::move(experiment);
  return plan;
}

Json read_result(const fs::path& run_folder) {
  Json result = Json::parse(std::ifstream(run_folder / kResultFile), nullptr, false);
  return result.contains("timing") ? std::move(result) : Json();
}

std::string maker_of(const Json& result) {
  if (!result.contains("release")) return "release 1.0.0";
  return fmt::format("release {}, commit {}", result.value("release", ""), result.value("commit", "unknown"));
}

bool is_finished(const fs::path& run_folder, TraceUse traces) {
  const Json result = read_result(run_folder);
  if (result.is_null()) return false;
  if (!result.value("solved", true)) return true;  // It has no trace.
  return (!traces.keep || exists(run_folder / kTraceFile)) &&
         (!traces.check || exists(run_folder / kCheckedFile));
}

void note_failure(const fs::path& run_folder, const std::string& reason) {
  if (exists(run_folder / kResultFile))
    rename(run_folder / kResultFile, run_folder / "result-set-aside.json");
  if (!exists(run_folder / kFailureFile)) write_file(run_folder / kFailureFile, reason);
}

void discard_results(const fs::path& sweep, std::span<const PlannedRun> runs) {
  for (const PlannedRun& run : runs) remove(sweep / run.folder / kResultFile);
}

std::vector<fs::path> prepare_missing(const fs::path& sweep, std::span<const PlannedRun> runs,
                                      TraceUse traces) {
  std::vector<fs::path> missing;
  std::set<fs::path> seen;
  for (const PlannedRun& run : runs) {
    const fs::path folder = sweep / run.folder;
    if (!seen.insert(folder).second || is_finished(folder, traces)) continue;
    create_directories(folder);
    for (const char* leftover : {kFailureFile, kTraceFile, kCheckedFile}) remove(folder / leftover);
    write_file(folder / kConfigFile, run.config);
    missing.push_back(folder);
  }
  return missing;
}

void execute_run(const fs::path& run_folder, TraceUse traces, const Registry& registry) {
  const fs::path file = run_folder / kConfigFile;
  const auto unchanged = [&](auto loaded) {
    if (std::map<std::string, std::string> inputs; fingerprint(loaded, inputs) == run_folder.filename())
      return loaded;
    throw std::runtime_error("its input files or the program have changed since the sweep began");
  };
  const Json config = read_json(file);
  const bool with_trace = traces.keep || traces.check;
  const Json result =
      is_one_shot(config)
          ? solve_into(run_folder, unchanged(load_instance(config, file, registry)), with_trace)
          : run_into(run_folder, unchanged(load_config(config, file, registry)), with_trace);
  if (traces.check && result.value("solved", true)) check_run(run_folder, traces.keep);
}

}  // namespace kinofleet
