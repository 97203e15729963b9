#include <algorithm>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/machine.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/job_options.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/studies/compare/slurm.hpp"
#include "kinofleet/tools/studies/compare/study_folder.hpp"
#include "kinofleet/tools/studies/compare/sweep_folder.hpp"
#include "kinofleet/tools/views/report/report.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// Which of how many. Without --shard, the first of one.
std::pair<int, int> read_shard(const Arguments& arguments) {
  const auto shard = arguments.integers("shard", 2, '/', {0, kMostRuns});
  if (!shard) return {0, 1};
  const auto [index, count] = std::pair(shard->at(0), shard->at(1));
  if (count < 1 || index > count)
    throw InputError("--shard: expected I/N with I from 1 to N, or from 0 to N - 1");
  if (!arguments.has("out")) throw InputError("--shard needs --out, the same folder for all shards");
  if (arguments.has("force")) {
    throw InputError(
        "--force cannot go with --shard, as a shard would take the others' old runs for new; use a new "
        "--out");
  }
  return {index % count, count};
}

ExitStatus compare(const Arguments& arguments, const Registry& registry) {
  const fs::path file = file_or_example(arguments.operands()[0]);
  Experiment experiment = parse_experiment(
      read_json(file), file,
      {settings_for(arguments.operands()[0], arguments.all("set")), arguments.text("baseline"),
       arguments.text("maps"), arguments.integer("seeds", {1, kMostRuns})});
  const Workers workers = read_workers(arguments, experiment.timeout, {experiment.traces, experiment.check});
  const JobSettings& settings = workers.settings;
  const auto [shard, shards] = read_shard(arguments);
  if (experiment.one_shot && settings.jobs > available_cores() && !arguments.has("slurm"))
    warn(fmt::format("{} jobs share {} cores, which spoils the timings and the time limit", settings.jobs,
                     available_cores()));
  SweepPlan plan = plan_sweep(std::move(experiment), registry);
  for (const std::string& warning : plan.warnings) warn(on_one_line(warning));
  catch_interrupts();
  StudyFolder study(arguments.text("out"), {file, question_of(plan)}, arguments.has("force"),
                    shards > 1 ? OutputFolder::Access::shared : OutputFolder::Access::alone);
  require_room_for_sweep(study.output(), plan);
  require_report_replaceable(study.output(), plan.experiment);
  const fs::path sweep = study.output().path();
  plan.set_round(study.round());
  const std::vector<PlannedRun>& runs = plan.runs;
  std::vector<PlannedRun> own_runs;
  for (std::size_t index = shard; index < runs.size(); index += shards) own_runs.push_back(runs[index]);
  try {
    workers.wait_for_earlier(sweep);
    if (arguments.has("force")) ask_for_all_runs_again(sweep);
    replace_plan(study.output(), plan, settings.traces);
    study.begin();
    const std::vector<fs::path> missing = prepare_missing(sweep, own_runs, settings.traces);
    fmt::print(stderr, "{} of {} runs to do, in {}\n", missing.size(), own_runs.size(), sweep.string());
    workers.run(sweep, missing, registry);
  } catch (const Interrupted&) {
    throw Interrupted(
        fmt::format("interrupted; finished runs are kept, and the same command{} goes on from here",
                    arguments.has("force") ? " without --force" : ""));
  }

  const auto has_failed = [&](const PlannedRun& run) { return exists(sweep / run.folder / kFailureFile); };
  const auto open = std::ranges::count_if(runs, [&](const PlannedRun& run) {
    return !is_finished(sweep / run.folder, settings.traces) && !has_failed(run);
  });
  if (shards == 1 || open == 0) {
    const bool is_whole = std::ranges::none_of(runs, has_failed);
    study.end(is_whole, std::ranges::any_of(runs, &PlannedRun::starts_program));
    print_report(study.output(), std::move(plan), registry);
    return is_whole ? kDone : kAnswerIsNo;
  }
  fmt::print("This shard is done. {} runs of others are not; the last shard to end writes the report.\n",
             open);
  return std::ranges::any_of(own_runs, has_failed) ? kAnswerIsNo : kDone;
}

ExitStatus compare_task(const Arguments& arguments, const Registry& registry) {
  const fs::path folder = arguments.operands()[0];
  if (!exists(folder / kConfigFile))
    throw InputError(folder.string() + " is not the folder of a run in a comparison");
  const JobSettings settings{1,
                             arguments.number("timeout", {0, 1e9}).value_or(0),
                             {arguments.has("traces"), arguments.has("check")}};
  // Slurm starts a task again if its node fails or it is pushed aside, and the run may have ended by then.
  if (is_finished(folder, settings.traces)) return kDone;
  remove(folder / kFailureFile);
  return run_locally({&folder, 1}, settings, registry) == 0 ? kDone : kAnswerIsNo;
}

}  // namespace

Command compare_command() {
  return {{"compare", "Run an experiment, and write its tables and report", "EXPERIMENT",
           with_job_options({
               {"out", "DIR", "where to write, or to go on (default: a folder under runs/)"},
               {"force", "", "do finished runs again, and replace other results or files of yours"},
               {"seeds", "N", "use this many seeds"},
               {"baseline", "LABEL", "the varied value that ratios refer to"},
               {"maps", "DIR", "the folder of the benchmark maps, for a one-shot study"},
               kSetOption,
               {"shard", "I/N", "do only the I-th of N parts"},
           }),
           "kinofleet compare quick --out runs/quick"},
          compare};
}

Command compare_task_command() {
  return {{"compare-task",
           "Do one run of a comparison, as its Slurm jobs do",
           "RUN_FOLDER",
           {kTimeoutOption, kCheckOption, {"traces", "", "write a trace"}},
           "kinofleet compare-task runs/quick/runs/0123456789abcdef0123"},
          compare_task,
          false};
}

}  // namespace kinofleet
