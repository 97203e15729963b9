#pragma once

#include "kinofleet/tools/cli/arguments.hpp"
#include "kinofleet/tools/studies/compare/batch.hpp"

namespace kinofleet {

inline constexpr Option kJobsOption{"jobs", "N", "runs at a time (default: one for each core)"};
inline constexpr Option kTimeoutOption{"timeout", "SECONDS", "count a run that takes longer as failed"};
inline constexpr Option kCheckOption{"check", "", "verify each run's trace, whether or not it is kept"};

/// Adds the options that say where and how many runs are done.
std::vector<Option> with_job_options(std::vector<Option> options);

/// `timeout` and `traces` are what holds without the options.
Workers read_workers(const Arguments& arguments, double timeout = 0, TraceUse traces = {});

}  // namespace kinofleet
