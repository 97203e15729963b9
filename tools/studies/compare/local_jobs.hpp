#pragma once

#include <filesystem>
#include <span>

#include "kinofleet/tools/studies/compare/run_store.hpp"

namespace kinofleet {

struct JobSettings {
  int jobs = 1;
  double timeout = 0;  ///< Seconds; 0 for none.
  TraceUse traces;
};

/// Does each folder's run in a process of its own, so that a crash or a hang costs only that run, and notes
/// in the folder why if it fails. Returns how many failed.
int run_locally(std::span<const std::filesystem::path> folders, const JobSettings& settings,
                const Registry& registry);

}  // namespace kinofleet
