#pragma once

#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/studies/compare/local_jobs.hpp"
#include "kinofleet/tools/studies/compare/slurm.hpp"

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

class FailedRun : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Runs configs that are made up as results come in. They are stored as a sweep's are, so none is done twice.
class Batch {
 public:
  /// The configs' paths are relative to `base_file`. The registry must outlive it. `round` is that of a
  /// StudyFolder.
  Batch(std::filesystem::path folder, std::filesystem::path base_file, Workers workers,
        const Registry& registry, std::string round = "0")
      : folder_(std::move(folder)),
        base_file_(std::move(base_file)),
        workers_(std::move(workers)),
        registry_(registry),
        round_(std::move(round)) {}

  /// The results, by config. A bad config throws InputError before any runs. A run that crashes or times out
  /// says nothing about its warehouse, and throws FailedRun once the others are done.
  std::vector<Json> run(std::span<const Json> configs);

  /// Runs one config so that it keeps its trace. Returns its folder, relative to that of the batch.
  std::filesystem::path run_with_trace(const Json& config);

  /// The different runs that were asked for, and how many of those were not finished before.
  [[nodiscard]] int runs_asked() const { return static_cast<int>(asked_.size()); }
  [[nodiscard]] int runs_started() const { return runs_started_; }

  [[nodiscard]] bool starts_programs() const { return starts_programs_; }

  /// It knows all configs so far.
  [[nodiscard]] const Discretion& discretion() const { return discretion_; }

 private:
  std::filesystem::path folder_;
  std::filesystem::path base_file_;
  Workers workers_;
  const Registry& registry_;
  std::string round_;
  bool starts_programs_ = false;
  Discretion discretion_;
  SweepPlan plan_;
  std::set<std::filesystem::path> asked_;
  int runs_started_ = 0;
};

}  // namespace kinofleet
