#pragma once

#include "kinofleet/tools/compare/local_jobs.hpp"
#include "kinofleet/tools/compare/slurm.hpp"

namespace kinofleet {

/// Where runs are done: side by side on this machine, or on Slurm.
struct Workers {
  JobSettings settings;
  SlurmSettings slurm = {};
  bool are_on_slurm = false;

  /// For the jobs that an interrupted command has left in Slurm's queue.
  void wait_for_earlier(const std::filesystem::path& sweep) const;

  void run(const std::filesystem::path& sweep, std::span<const std::filesystem::path> folders,
           const Registry& registry) const;
};

/// Runs configs that are made up as results come in. They are stored as a sweep's are, so none is done twice.
class Batch {
 public:
  struct Outcome {
    Json result;  ///< Null if the run failed.
    std::string failure;
  };

  /// The configs' paths are relative to `base_file`. The registry must outlive it.
  Batch(std::filesystem::path folder, std::filesystem::path base_file, Workers workers,
        const Registry& registry)
      : folder_(std::move(folder)),
        base_file_(std::move(base_file)),
        workers_(std::move(workers)),
        registry_(registry) {}

  /// By config. One that is bad throws InputError before any runs.
  std::vector<Outcome> run(std::span<const Json> configs);

  /// About all configs so far.
  [[nodiscard]] const std::set<std::string>& warnings() const { return warnings_; }

 private:
  std::filesystem::path folder_;
  std::filesystem::path base_file_;
  Workers workers_;
  const Registry& registry_;
  SweepPlan plan_;
  std::set<std::string> warnings_;
};

}  // namespace kinofleet
