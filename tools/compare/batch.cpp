#include "kinofleet/tools/compare/batch.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/system/process.hpp"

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

std::vector<Batch::Outcome> Batch::run(std::span<const Json> configs) {
  plan_.runs.clear();
  for (const Json& config : configs) {
    const LoadedConfig loaded = load_config(config, base_file_, registry_);
    plan_.add(0, {}, loaded);
    warnings_.insert(loaded.warnings.begin(), loaded.warnings.end());
  }
  const std::vector<std::filesystem::path> missing =
      prepare_missing(folder_, plan_.runs, workers_.settings.traces);
  if (!missing.empty()) workers_.run(folder_, missing, registry_);
  std::vector<Outcome> outcomes;
  for (const PlannedRun& run : plan_.runs) {
    const std::filesystem::path failure = folder_ / run.folder / kFailureFile;
    outcomes.push_back(
        {read_result(folder_ / run.folder), exists(failure) ? read_text(failure) : "it left no result"});
  }
  return outcomes;
}

}  // namespace kinofleet
