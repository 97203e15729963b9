#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/compare/sweep_folder.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/page/run_page.hpp"
#include "kinofleet/tools/report/report.hpp"
#include "kinofleet/tools/sizing/sizing.hpp"
#include "kinofleet/tools/sizing/sizing_report.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

void report_sizing(const fs::path& folder) {
  const Json sizing = read_json(folder / kSizingFile);
  try {
    write_file(folder / kPageFile, sizing_page(sizing));
    fmt::print("{}Report: {}\n", sizing_summary(sizing), (folder / kPageFile).string());
  } catch (const Json::exception& error) {
    throw InputError(
        fmt::format("{}: the file is damaged: {}", (folder / kSizingFile).string(), error.what()));
  }
}

ExitStatus report(const Arguments& arguments, const Registry& registry) {
  const fs::path named = arguments.operands()[0];
  if (!exists(named)) throw InputError(named.string() + ": there is no such folder");
  const bool is_file = is_regular_file(named);
  const fs::path folder = is_file ? absolute(named).parent_path() : named;
  const bool is_run =
      is_file ? named.filename() == kResultFile || named.filename() == kTraceFile
              : exists(folder / kResultFile) && !exists(folder / kIndexFile) && !exists(folder / "runs.csv");
  if (is_run) {
    const double from = arguments.number("from", kWholeRun).value_or(0);
    fmt::print(
        "Report: {}\n",
        write_run_page(
            folder, {from, arguments.number("to", {from + 1, kWholeRun.most + 1}).value_or(kWholeRun.most)})
            .string());
    return kDone;
  }
  if (arguments.has("from") || arguments.has("to"))
    throw InputError("--from and --to go with the folder of one run");
  if (is_file ? named.filename() == kSizingFile
              : exists(folder / kSizingFile) && !exists(folder / kIndexFile)) {
    report_sizing(folder);
    return kDone;
  }
  const std::optional<SweepPlan> plan =
      is_file ? parse_index(read_text(named), absolute(named)) : read_sweep(folder);
  if (!plan)
    throw InputError(named.string() + " holds no runs of kinofleet compare, and no result of run or size");
  for (const std::string& warning : plan->warnings) warn(on_one_line(warning));
  print_report(folder, *plan, registry);
  return kDone;
}

}  // namespace

Command report_command() {
  return {{"report",
           "Write the page of a stored run, sweep or sizing, and run nothing",
           "DIR",
           {{"from", "S", "for a run: the simulated time at which its replay begins (default: 0)"},
            {"to", "S", "and ends (default: as late as fits)"}},
           "kinofleet report runs/first"},
          report};
}

}  // namespace kinofleet
