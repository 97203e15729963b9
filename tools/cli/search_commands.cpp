#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/job_options.hpp"
#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/studies/compare/digest.hpp"
#include "kinofleet/tools/studies/compare/study_folder.hpp"
#include "kinofleet/tools/studies/sizing/sizing.hpp"
#include "kinofleet/tools/views/report/sizing_report.hpp"

namespace kinofleet {
namespace {

/// More seeds or jobs do not make it another.
std::string question_in(const Arguments& arguments, const std::filesystem::path& file) {
  return digest(compact_json(Json::array(
      {file.filename().string(), arguments.all("set"), arguments.all("need"), arguments.all("vary")})));
}

/// Release 1.2 kept no digest of its question, so such an answer is told by the rest of its heading.
bool has_heading(const std::filesystem::path& file, const Json& heading) {
  const Json earlier = Json::parse(read_bytes(file), nullptr, false);
  if (earlier.contains("question")) return earlier["question"] == heading["question"];
  return std::ranges::all_of(std::array{"title", "key", "needs", "second_key"}, [&](const char* key) {
    return earlier.is_object() && earlier.value(key, Json()) == heading.value(key, Json());
  });
}

void require_room_for_sizing(const OutputFolder& folder, const Json& heading) {
  require_no_other_answer(folder, Answer::sizing);
  if (answer_in(folder) == Answer::sizing && !has_heading(folder.path() / kSizingFile, heading))
    folder.require_force("already holds the answer to another question");
  folder.require_replaceable({kSizingFile, kPageFile});
}

Json find_answer(Sizing& sizing, Batch batch, StudyFolder& study, const std::string& asked) {
  study.begin();
  try {
    Json answer = sizing.heading(asked);
    answer.update(sizing.answer(batch));
    study.end(true, batch.starts_programs());
    return answer;
  } catch (const FailedRun&) {
    study.give_up(batch.starts_programs());
    throw;
  }
}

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

  catch_interrupts();
  const std::string asked = question_in(arguments, file);
  StudyFolder study(arguments.text("out"), {file, asked}, arguments.has("force"));
  OutputFolder& folder = study.output();
  require_room_for_sizing(folder, sizing.heading(asked));
  Json answer;
  try {
    workers.wait_for_earlier(folder.path());
    if (arguments.has("force")) ask_for_all_runs_again(folder.path());
    answer = find_answer(sizing, Batch(folder.path(), file, workers, registry, study.round()), study, asked);
  } catch (const Interrupted&) {
    throw Interrupted(
        fmt::format("interrupted; finished runs are kept, and the same command{} goes on from here",
                    arguments.has("force") ? " without --force" : ""));
  }
  folder.write(kSizingFile, readable_json(answer));
  folder.write(kPageFile, sizing_page(answer));
  folder.publish();
  for (const Json& warning : answer["warnings"]) warn(on_one_line(warning));
  fmt::print("{}Report: {}\n", sizing_summary(answer), (folder.path() / kPageFile).string());
  return answer["met"] == true ? kDone : kAnswerIsNo;
}

}  // namespace

Command size_command() {
  return {
      {"size", "Find the least fleet that meets a need", "CONFIG",
       with_job_options({{"need", "RESULT<=N", "or >=, on a number in the result; may be repeated", true},
                         {"vary", "KEY=A..B",
                          "what to size (default: robots.count=1..100); a second, also as KEY=A,B,C, "
                          "gets an answer for each",
                          true},
                         {"seeds", "N", "the least runs that a value needs to pass (default: 5)"},
                         {"force", "", "do finished runs again, and replace other results or files of yours"},
                         {"out", "DIR", "where to write, or to go on (default: a folder under runs/)"},
                         kSetOption}),
       "kinofleet size fulfilment --need 'orders.units_per_hour>=1500' --vary robots.count=4..80"},
      find_size};
}

}  // namespace kinofleet
