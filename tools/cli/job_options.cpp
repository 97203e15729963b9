#include "kinofleet/tools/cli/job_options.hpp"

#include <fmt/format.h>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/machine.hpp"

namespace kinofleet {
namespace {

SlurmSettings read_slurm_settings(const Arguments& arguments) {
  std::vector<std::string> options = arguments.all("sbatch");
  for (const char* name : {"partition", "time", "mem"}) {
    if (const auto value = arguments.text(name)) options.push_back(fmt::format("--{}={}", name, *value));
  }
  if (!options.empty() && !arguments.has("slurm"))
    throw InputError("--partition, --time, --mem and --sbatch go with --slurm");
  if (arguments.has("slurm")) require_slurm();
  return {options, arguments.number("patience", {0, 1e9}).value_or(SlurmSettings().patience),
          find_throttle(options)};
}

}  // namespace

std::vector<Option> with_job_options(std::vector<Option> options) {
  options.insert(
      options.end(),
      {kJobsOption,
       kTimeoutOption,
       kCheckOption,
       {"slurm", "", "submit the runs to Slurm and wait for them"},
       {"partition", "NAME", "for Slurm"},
       {"time", "LIMIT", "for Slurm: each run's time limit"},
       {"mem", "SIZE", "for Slurm: each run's memory"},
       {"patience", "SECONDS", "for Slurm: how long it may fail to answer or to take a job (default: 600)"},
       {"sbatch", "OPTION", "any other, as in --sbatch=--account=lab; may be repeated", true}});
  return options;
}

Workers read_workers(const Arguments& arguments, double timeout, TraceUse traces) {
  return {{static_cast<int>(arguments.integer("jobs", {1, 4096}).value_or(available_cores())),
           arguments.number("timeout", {0, 1e9}).value_or(timeout),
           {traces.keep, traces.check || arguments.has("check")}},
          read_slurm_settings(arguments),
          arguments.has("slurm")};
}

}  // namespace kinofleet
