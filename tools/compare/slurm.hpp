#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/tools/compare/local_jobs.hpp"

namespace kinofleet {

/// Throws InputError unless Slurm's commands are there.
void require_slurm();

/// Waits for jobs that an interrupted command left in the queue, so that their runs are not submitted twice.
void wait_for_earlier_jobs(const std::filesystem::path& sweep);

/// Submits the runs as job arrays, one run a task, and waits until all have left the queue.
void run_on_slurm(const std::filesystem::path& sweep, std::span<const std::filesystem::path> folders,
                  const JobSettings& settings, const std::vector<std::string>& sbatch_options);

}  // namespace kinofleet
