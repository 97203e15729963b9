#include "kinofleet/tools/studies/compare/run_store.hpp"

#include <fstream>
#include <map>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/run.hpp"
#include "kinofleet/tools/run/solve.hpp"
#include "kinofleet/tools/run/trace_input.hpp"
#include "kinofleet/tools/studies/compare/alike_rows.hpp"
#include "kinofleet/tools/studies/compare/digest.hpp"
#include "kinofleet/tools/studies/compare/fairness.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSetAsideFile = "result-set-aside.json";

/// Its bytes, not its version number: a rebuild with a changed planner is a new program too.
const std::string& program_digest() {
  static const std::string program = file_digest("/proc/self/exe");
  return program;
}

/// `inputs` holds the digests of files that have been read before, and gains those of the others.
std::string fingerprint(const Json& resolved, const Loaded& loaded,
                        std::map<std::string, std::string>& inputs) {
  std::string text = program_digest() + compact_json(resolved);
  for (const fs::path& file : loaded.input_files) {
    if (!inputs.contains(file)) inputs[file] = file_digest(file);
    text += inputs[file];
  }
  return digest(text);
}

std::optional<std::string> fault_of_trace(const fs::path& trace) {
  try {
    return check_trace(*open_trace(trace), kTraceFile).fault;
  } catch (const InputError& error) {
    return error.what();
  }
}

Json run_into(OutputFolder& folder, LoadedConfig config, bool with_trace) {
  Run run(std::move(config));
  run.write_into(folder, with_trace);
  return run.finish();
}

}  // namespace

void SweepPlan::add(int group, Replicate replicate, const Loaded& loaded) {
  std::string config = readable_json(loaded.resolved);
  if (Json::parse(config) != loaded.resolved)
    throw InputError("a path or setting is not UTF-8, so the runs' configs cannot hold it; rename it");
  const bool starts_program = loaded.planner_name == "external" ||
                              loaded.resolved.value(Json::json_pointer("/tasks/assigner"), "") == "external";
  runs.push_back({group, replicate, fs::path("runs") / fingerprint(loaded.resolved, loaded, inputs),
                  std::move(config), starts_program});
}

void SweepPlan::set_round(const std::string& round) {
  for (PlannedRun& run : runs) {
    if (run.starts_program) run.folder += "-" + round;
  }
}

SweepPlan plan_sweep(Experiment experiment, const Registry& registry) {
  SweepPlan plan{{}, {}, program_digest()};
  if (!experiment.one_shot) plan.made_alike = make_rows_alike(experiment, registry);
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
      throw experiment.fault_in(experiment.groups[group], error);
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
  if (result.is_null() || exists(run_folder / kAgainFile)) return false;
  if (!result.value("solved", true)) return true;  // It has no trace.
  return (!traces.keep || exists(run_folder / kTraceFile)) &&
         (!traces.check || exists(run_folder / kCheckedFile));
}

void note_failure(const fs::path& run_folder, const std::string& reason) {
  if (exists(run_folder / kResultFile)) rename(run_folder / kResultFile, run_folder / kSetAsideFile);
  if (!exists(run_folder / kFailureFile)) write_file(run_folder / kFailureFile, reason);
}

void ask_for_all_runs_again(const fs::path& sweep) {
  std::error_code no_runs_yet;
  for (const auto& entry : fs::directory_iterator(sweep / "runs", no_runs_yet)) {
    const fs::path& run_folder = entry.path();
    if (exists(run_folder / kConfigFile) && exists(run_folder / kResultFile))
      write_file(run_folder / kAgainFile, "");
  }
}

std::vector<fs::path> prepare_missing(const fs::path& sweep, std::span<const PlannedRun> runs,
                                      TraceUse traces) {
  std::vector<fs::path> missing;
  std::set<fs::path> seen;
  for (const PlannedRun& run : runs) {
    const fs::path folder = sweep / run.folder;
    if (!seen.insert(folder).second || is_finished(folder, traces)) continue;
    create_directories(folder);
    remove(folder / kFailureFile);
    write_file(folder / kConfigFile, run.config);
    missing.push_back(folder);
  }
  return missing;
}

void execute_run(const fs::path& run_folder, TraceUse traces, const Registry& registry) {
  const fs::path file = run_folder / kConfigFile;
  const Json config = read_json(file);
  const auto unchanged = [&](auto loaded) {
    std::map<std::string, std::string> inputs;
    if (run_folder.filename().string().starts_with(fingerprint(config, loaded, inputs))) return loaded;
    throw std::runtime_error("its input files or the program have changed since the sweep began");
  };
  // Two rows with one config share a folder, and may fall to different shards.
  OutputFolder folder(run_folder, true, OutputFolder::Access::shared);
  const bool keeps_trace =
      traces.keep || (exists(run_folder / kTraceFile) && exists(run_folder / kResultFile));
  const bool with_trace = keeps_trace || traces.check;
  const Json result = is_one_shot(config)
                          ? solve_into(&folder, unchanged(load_instance(config, file, registry)), with_trace)
                          : run_into(folder, unchanged(load_config(config, file, registry)), with_trace);
  const bool is_to_check = traces.check && result.value("solved", true);
  const auto fault = is_to_check ? fault_of_trace(folder.draft(kTraceFile)) : std::nullopt;
  if (is_to_check && !fault) folder.write(kCheckedFile, "valid\n");
  for (const char* name : {kTraceFile, kWaitsFile}) {
    if (!keeps_trace && !fault) remove(folder.draft(name));
  }
  if (fault) rename(folder.draft(kResultFile), folder.draft(kSetAsideFile));
  for (const char* name : {kResultFile, kCheckedFile, kAgainFile}) folder.drop(name);
  folder.publish();
  if (fault) throw std::runtime_error("its trace is invalid: " + *fault);
}

}  // namespace kinofleet
