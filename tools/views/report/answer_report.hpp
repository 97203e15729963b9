#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/tools/run/output/answers.hpp"

namespace kinofleet {

/// Of a sizing or a design.
const char* file_of(Answer kind);

/// Writes the page for the content of that file, publishes the folder, and prints the answer. Throws
/// InputError if that content is damaged.
void report_answer(OutputFolder& folder, Answer kind, const Json& answer);

}  // namespace kinofleet
