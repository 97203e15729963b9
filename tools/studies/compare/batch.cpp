#include "kinofleet/tools/studies/compare/batch.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"

namespace kinofleet {

void Workers::wait_for_earlier(const std::filesystem::path& sweep) const {
  if (is_on_path("squeue")) wait_for_earlier_jobs(sweep, slurm);
}

void Workers::run(const std::filesystem::path& sweep, std::span<const std::filesystem::path> folders,
                  const Registry& registry) const {
  if (are_on_slurm) {
    run_on_slurm(sweep, folders, settings, slurm);
  } else {
    run_locally(folders, settings, registry);
  }
}

std::vector<Json> Batch::run(std::span<const Json> configs) {
  plan_.runs.clear();
  discretion_.learn_folder(base_file_.parent_path());
  for (const Json& config : configs) {
    const LoadedConfig loaded = load_config(config, base_file_, registry_);
    check_interrupt();
    plan_.add(0, {}, loaded);
    discretion_.learn(loaded.resolved);
  }
  plan_.set_round(round_);
  starts_programs_ = starts_programs_ || std::ranges::any_of(plan_.runs, &PlannedRun::starts_program);
  const std::vector<std::filesystem::path> missing =
      prepare_missing(folder_, plan_.runs, workers_.settings.traces);
  if (!missing.empty()) workers_.run(folder_, missing, registry_);
  runs_started_ += static_cast<int>(missing.size());
  std::vector<Json> results;
  for (const PlannedRun& run : plan_.runs) {
    asked_.insert(run.folder);
    const std::filesystem::path folder = folder_ / run.folder;
    if (!results.emplace_back(read_result(folder)).is_null()) continue;
    throw FailedRun(
        fmt::format("the run in {} failed, so there is no answer: {}", folder.string(),
                    exists(folder / kFailureFile) ? read_text(folder / kFailureFile) : "it left no result"));
  }
  return results;
}

std::filesystem::path Batch::run_with_trace(const Json& config) {
  const bool keeps_all = std::exchange(workers_.settings.traces.keep, true);
  run(std::span(&config, 1));
  workers_.settings.traces.keep = keeps_all;
  return plan_.runs[0].folder;
}

}  // namespace kinofleet
