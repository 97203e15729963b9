#pragma once

#include <filesystem>
#include <span>

#include "kinofleet/tools/studies/compare/local_jobs.hpp"
#include "kinofleet/tools/studies/compare/slurm_client.hpp"

namespace kinofleet {

/// Waits for jobs that an interrupted command left in the queue, if any, so that their runs are not done
/// twice.
void wait_for_earlier_jobs(const std::filesystem::path& sweep, const SlurmSettings& slurm);

/// Submits the runs as job arrays, one run a task, as fast as the cluster takes them. Returns when each has a
/// result or a failure.
void run_on_slurm(const std::filesystem::path& sweep, std::span<const std::filesystem::path> folders,
                  const JobSettings& settings, const SlurmSettings& slurm);

}  // namespace kinofleet
