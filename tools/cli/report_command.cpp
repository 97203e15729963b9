#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/studies/compare/presentation.hpp"
#include "kinofleet/tools/studies/compare/sweep_folder.hpp"
#include "kinofleet/tools/views/page/run_page.hpp"
#include "kinofleet/tools/views/report/answer_report.hpp"
#include "kinofleet/tools/views/report/report.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

void report_run(OutputFolder& folder, const Arguments& arguments) {
  const double from = arguments.number("from", kWholeRun).value_or(0);
  const double to = arguments.number("to", {from + 1, kWholeRun.most + 1}).value_or(kWholeRun.most);
  fmt::print("Report: {}\n", write_run_page(folder, {from, to}).string());
}

Answer answer_in_file(const fs::path& name) {
  if (name == kResultFile || name == kTraceFile) return Answer::run;
  return name == kSizingFile ? Answer::sizing : name == kDesignFile ? Answer::design : Answer::sweep;
}

/// A file that was changed or damaged is no longer kinofleet's own, but may still be read.
Answer answer_to_report(const OutputFolder& folder) {
  if (const Answer answer = answer_in(folder); answer != Answer::none) return answer;
  if (exists(folder.path() / kResultFile)) return Answer::run;
  if (exists(folder.path() / kDesignFile)) return Answer::design;
  return exists(folder.path() / kSizingFile) ? Answer::sizing : Answer::sweep;
}

ExitStatus report(const Arguments& arguments, const Registry& registry) {
  const fs::path named = arguments.operands()[0];
  if (!exists(named)) throw InputError(named.string() + ": there is no such folder");
  const bool is_file = is_regular_file(named);
  catch_interrupts();
  // It may look in on shards that are still at work.
  OutputFolder folder(is_file ? absolute(named).parent_path() : named, arguments.has("force"),
                      OutputFolder::Access::shared);
  const Answer answer = is_file ? answer_in_file(named.filename()) : answer_to_report(folder);
  if (answer != Answer::run && (arguments.has("from") || arguments.has("to")))
    throw InputError("--from and --to go with the folder of one run");
  if (answer == Answer::run) report_run(folder, arguments);
  if (answer == Answer::sizing || answer == Answer::design)
    report_answer(folder, answer, read_json(folder.path() / file_of(answer)));
  if (answer != Answer::sweep) return kDone;
  std::optional<SweepPlan> plan =
      is_file ? parse_index(read_text(named), absolute(named)) : read_sweep(folder.path());
  if (!plan)
    throw InputError(named.string() +
                     " holds no runs of kinofleet compare, and no result of run, size or design");
  if (Experiment& experiment = plan->experiment; !is_file && is_regular_file(experiment.file)) {
    try {
      experiment.presentation = presentation_in(read_json(experiment.file));
    } catch (const InputError& error) {
      warn(fmt::format("{}; the tables and figures are those that compare was asked for", error.what()));
    }
  }
  for (const std::string& warning : plan->warnings) warn(on_one_line(warning));
  print_report(folder, std::move(*plan), registry);
  return kDone;
}

}  // namespace

Command report_command() {
  return {{"report",
           "Write the page of a stored run, sweep, sizing or design, and run nothing",
           "DIR",
           {{"from", "S", "for a run: the simulated time at which its replay begins (default: 0)"},
            {"to", "S", "and ends (default: as late as fits)"},
            {"force", "", "replace files that you wrote or changed"}},
           "kinofleet report runs/first"},
          report};
}

}  // namespace kinofleet
