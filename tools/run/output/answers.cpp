#include "kinofleet/tools/run/output/answers.hpp"

#include <fnmatch.h>

#include "kinofleet/tools/run/output/files.hpp"

namespace kinofleet {

Answer answer_in(const OutputFolder& folder) {
  if (folder.is_own(kResultFile) || folder.is_own(kTraceFile)) return Answer::run;
  if (folder.is_own(kSizingFile)) return Answer::sizing;
  if (folder.is_own(kDesignFile)) return Answer::design;
  return exists(folder.path() / kIndexFile) || folder.is_own(kRunsTable) ? Answer::sweep : Answer::none;
}

void require_no_other_answer(const OutputFolder& folder, Answer welcome) {
  const Answer found = answer_in(folder);
  if (found == Answer::none || found == welcome) return;
  folder.require_force(found == Answer::run      ? "already holds the result of a run"
                       : found == Answer::sizing ? "already holds the answer of a sizing"
                       : found == Answer::design ? "already holds a design"
                                                 : "already holds a comparison");
}

void drop_earlier_answer(OutputFolder& folder) {
  for (const char* pattern : {kResultFile, kTraceFile, kWaitsFile, kSizingFile, kDesignFile, kPageFile,
                              "orders*.csv", "episode-*.json"})
    drop_own(folder, pattern);
}

void make_way_for_run(OutputFolder& folder) {
  require_no_other_answer(folder);
  folder.require_replaceable({kResultFile, kTraceFile, kWaitsFile});
  drop_earlier_answer(folder);
  for (const char* name : {kTraceFile, kWaitsFile}) folder.drop(name);  // Even if the new run has none.
}

std::vector<std::string> names_like(const OutputFolder& folder, const std::filesystem::path& pattern) {
  std::vector<std::string> names;
  std::error_code no_such_folder;
  for (const auto& file :
       std::filesystem::directory_iterator(folder.path() / pattern.parent_path(), no_such_folder)) {
    if (fnmatch(pattern.filename().c_str(), file.path().filename().c_str(), 0) == 0)
      names.push_back(pattern.parent_path() / file.path().filename());
  }
  return names;
}

void drop_own(OutputFolder& folder, const std::filesystem::path& pattern) {
  for (const std::string& name : names_like(folder, pattern)) {
    if (folder.is_own(name)) folder.drop(name);
  }
}

}  // namespace kinofleet
