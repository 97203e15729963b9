#pragma once

#include "kinofleet/tools/run/output/output_folder.hpp"

namespace kinofleet {

// A folder holds the answer of one command, so that no page or table joins the files of two.

enum class Answer : std::uint8_t { none, run, sizing, design, sweep };

Answer answer_in(const OutputFolder& folder);

/// Refuses a folder with any answer but of the kind that is `welcome`, unless it is forced.
void require_no_other_answer(const OutputFolder& folder, Answer welcome = Answer::none);

/// The files of an earlier run or sizing go at the next `publish`. A sweep's stay, as its runs are many, and
/// `answer_in` puts the new answer first.
void drop_earlier_answer(OutputFolder& folder);

/// Both of those, for a run. It also refuses a result or a trace of anyone else.
void make_way_for_run(OutputFolder& folder);

/// The names in the folder that fit a shell pattern, such as "figures/*.svg".
std::vector<std::string> names_like(const OutputFolder& folder, const std::filesystem::path& pattern);

/// Has the next `publish` remove those of them that are kinofleet's own.
void drop_own(OutputFolder& folder, const std::filesystem::path& pattern);

}  // namespace kinofleet
