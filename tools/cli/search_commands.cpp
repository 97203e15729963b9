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
#include "kinofleet/tools/studies/sizing/design.hpp"
#include "kinofleet/tools/studies/sizing/sizing.hpp"
#include "kinofleet/tools/views/report/answer_report.hpp"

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

void require_room_for(Answer kind, const OutputFolder& folder, const Json& heading) {
  require_no_other_answer(folder, kind);
  if (answer_in(folder) == kind && !has_heading(folder.path() / file_of(kind), heading))
    folder.require_force("already holds the answer to another question");
  folder.require_replaceable({file_of(kind), kPageFile});
}

Question read_question(const Arguments& arguments, const Registry& registry) {
  if (!arguments.has("need"))
    throw InputError("a --need is missing, as in --need 'orders.units_per_hour>=1500'");
  Question question{read_named(arguments.operands()[0], arguments.all("set"), registry)};
  for (const std::string& text : arguments.all("need")) question.needs.push_back(Need::parse(text));
  question.read_vary(arguments.all("vary"));
  question.seeds = static_cast<int>(arguments.integer("seeds", {1, 1000}).value_or(question.seeds));
  return question;
}

/// `Study` is Sizing or Design.
template <typename Study, Answer kind>
ExitStatus answer_question(const Arguments& arguments, const Registry& registry) {
  const Question question = read_question(arguments, registry);
  const std::filesystem::path& file = question.base.path;
  const Workers workers = read_workers(arguments);
  Study search(question, registry);

  catch_interrupts();
  const std::string asked = question_in(arguments, file);
  Json answer = question.heading(asked);
  answer.update(search.heading());
  StudyFolder study(arguments.text("out"), {file, asked}, arguments.has("force"));
  OutputFolder& folder = study.output();
  require_room_for(kind, folder, answer);
  Batch batch(folder.path(), file, workers, registry, study.round());
  try {
    workers.wait_for_earlier(folder.path());
    if (arguments.has("force")) ask_for_all_runs_again(folder.path());
    study.begin();
    answer.update(search.answer(batch));
    study.end(true, batch.starts_programs());
  } catch (const FailedRun&) {
    study.give_up(batch.starts_programs());
    throw;
  } catch (const Interrupted&) {
    throw Interrupted(
        fmt::format("interrupted; finished runs are kept, and the same command{} goes on from here",
                    arguments.has("force") ? " without --force" : ""));
  }
  folder.write(file_of(kind), readable_json(answer));
  for (const Json& warning : answer["warnings"]) warn(on_one_line(warning));
  report_answer(folder, kind, answer);
  return answer["met"] == true ? kDone : kAnswerIsNo;
}

std::vector<Option> search_options(const char* what_varies) {
  return with_job_options(
      {{"need", "RESULT<=N", "or >=, on a number in the result; may be repeated", true},
       {"vary", "KEY=A..B", what_varies, true},
       {"seeds", "N", "the least runs that it takes to pass (default: 5)"},
       {"force", "", "do finished runs again, and replace other results or files of yours"},
       {"out", "DIR", "where to write, or to go on (default: a folder under runs/)"},
       kSetOption});
}

}  // namespace

Command size_command() {
  return {{"size", "Find the least fleet that meets a need", "CONFIG",
           search_options("what to size (default: robots.count=1..100); a second, also as KEY=A,B,C, gets an "
                          "answer for each"),
           "kinofleet size fulfilment --need 'orders.units_per_hour>=1500' --vary robots.count=4..80"},
          answer_question<Sizing, Answer::sizing>};
}

Command design_command() {
  return {{"design", "Find the cheapest design that meets a need, and write its quotation", "CONFIG",
           search_options("or KEY=A,B,C: what the designs differ in; may be repeated"),
           "kinofleet design new-hall --need 'orders.late_share<=2%' --vary robots.count=2..12 --vary "
           "orders.pick_stations=1..4"},
          answer_question<Design, Answer::design>};
}

}  // namespace kinofleet
