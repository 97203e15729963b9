#pragma once

#include <optional>

#include "kinofleet/tools/studies/compare/run_store.hpp"

namespace kinofleet {

/// Works out the plan of a folder without an index, as release 1.0 left them. A finished one has it in its
/// tables. For any other, each run's config is held against the experiment or, if that is gone or has
/// changed, against the other runs. None if the folder has no runs.
std::optional<SweepPlan> read_old_sweep(const std::filesystem::path& sweep);

}  // namespace kinofleet
