#pragma once

#include <filesystem>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"
#include "kinofleet/tools/views/page/stored_run.hpp"

namespace kinofleet {

inline constexpr Range kWholeRun{0, 1e9};

/// What the run came to, in a sentence.
std::string headline_of(const StoredRun& run);

std::string run_page(const StoredRun& run, Range span = kWholeRun);

/// Writes report.html into a run's folder, and returns its path. The replay holds `span`, in seconds, as far
/// as that fits. Throws InputError if the run's files are damaged, or the run ends before that span.
std::filesystem::path write_run_page(OutputFolder& folder, Range span = kWholeRun);

}  // namespace kinofleet
