#include "kinofleet/tools/views/report/answer_report.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/views/report/quotation.hpp"
#include "kinofleet/tools/views/report/sizing_report.hpp"

namespace kinofleet {

const char* file_of(Answer kind) { return kind == Answer::design ? kDesignFile : kSizingFile; }

void report_answer(OutputFolder& folder, Answer kind, const Json& answer) {
  const bool is_design = kind == Answer::design;
  try {
    folder.write(kPageFile, is_design ? design_page(answer, folder.path()) : sizing_page(answer));
    folder.publish();
    fmt::print("{}Report: {}\n", is_design ? design_summary(answer, folder.path()) : sizing_summary(answer),
               (folder.path() / kPageFile).string());
  } catch (const Json::exception& error) {
    throw InputError(
        fmt::format("{}: the file is damaged: {}", (folder.path() / file_of(kind)).string(), error.what()));
  }
}

}  // namespace kinofleet
