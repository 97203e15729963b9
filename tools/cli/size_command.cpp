#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/job_options.hpp"
#include "kinofleet/tools/compare/sweep_folder.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/interrupt.hpp"
#include "kinofleet/tools/output/json_text.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/sizing/sizing.hpp"
#include "kinofleet/tools/sizing/sizing_report.hpp"

namespace kinofleet {
namespace {

ExitStatus find_size(const Arguments& arguments, const Registry& registry) {
  if (!arguments.has("need"))
    throw InputError("size needs a --need, as in --need 'orders.units_per_hour>=1500'");
  SizeQuestion question{read_named(arguments.operands()[0], arguments.all("set"), registry), {}};
  for (const std::string& text : arguments.all("need")) question.needs.push_back(Need::parse(text));
  question.read_vary(arguments.all("vary"));
  question.seeds = static_cast<int>(arguments.integer("seeds", {1, 1000}).value_or(question.seeds));
  const std::filesystem::path file = question.base.path;
  const Workers workers = read_workers(arguments);
  Sizing sizing(std::move(question), registry);

  const auto out = arguments.text("out");
  for (const char* other : {kIndexFile, kResultFile}) {
    if (out && exists(std::filesystem::path(*out) / other))
      throw InputError(fmt::format("{} holds the {} of another command; choose another --out", *out, other));
  }
  const std::filesystem::path folder = open_sweep_folder(out, file);
  write_file(folder / kUnfinishedFile, weakly_canonical(file).string());
  catch_interrupts();
  Json answer;
  try {
    workers.wait_for_earlier(folder);
    Batch batch(folder, file, workers, registry);
    answer = sizing.answer(batch);
  } catch (const Interrupted&) {
    throw Interrupted("interrupted; finished runs are kept, and the same command goes on from here");
  }
  write_file(folder / kSizingFile, readable_json(answer));
  write_file(folder / kPageFile, sizing_page(answer));
  remove(folder / kUnfinishedFile);
  fmt::print("{}Report: {}\n", sizing_summary(answer), (folder / kPageFile).string());
  std::fflush(stdout);
  for (const Json& warning : answer["warnings"]) warn(on_one_line(warning));
  return answer["met"] == true ? kDone : kAnswerIsNo;
}

}  // namespace

Command size_command() {
  return {{"size", "Find the least fleet that meets a need", "CONFIG",
           with_job_options({{"need", "RESULT<=N", "or >=, on a number in the result; may be repeated", true},
                             {"vary", "KEY=A..B",
                              "what to size (default: robots.count=1..100); a second, also as KEY=A,B,C, "
                              "gets an answer for each",
                              true},
                             {"seeds", "N", "runs for each value (default: 5)"},
                             {"out", "DIR", "where to write, or to go on (default: a folder under runs/)"},
                             kSetOption}),
           "kinofleet size fulfilment --need 'orders.units_per_hour>=1500' --vary robots.count=4..80"},
          find_size};
}

}  // namespace kinofleet
