#pragma once

#include <optional>

#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"
#include "kinofleet/tools/studies/compare/run_store.hpp"

// A sweep's folder says in an index which run belongs in which row, so that it can be reported without its
// experiment, its input files or the program that made it.

namespace kinofleet {

/// A digest of what a plan runs, which does not depend on the program or the input files.
std::string question_of(const SweepPlan& plan);

/// Refuses a folder with the answer of another command or another experiment, unless it is forced.
void require_room_for_sweep(const OutputFolder& folder, const SweepPlan& plan);

/// Each group's config is that of its first stored run, or empty. Throws InputError if the index is damaged.
SweepPlan parse_index(const std::string& text, const std::filesystem::path& file);

/// By its index, or as release 1.0 left it. None if the folder has no runs.
std::optional<SweepPlan> read_sweep(const std::filesystem::path& sweep);

/// Drafts the index of `plan`, and says which stored runs it cannot reuse and why. If it drops any, their
/// index is kept under another name.
void replace_plan(OutputFolder& folder, const SweepPlan& plan, TraceUse traces);

/// A run by its place on each axis.
struct IndexedRun {
  std::vector<int> choice;
  Replicate replicate;
  std::filesystem::path folder;
};

/// Gives the plan, which has its axes, the groups and replicates that these runs have. Each group gets every
/// replicate, as ratios are paired; one that is not listed gets a folder that does not exist.
void arrange_runs(SweepPlan& plan, const std::filesystem::path& sweep, const std::vector<IndexedRun>& runs);

/// A run's stored config; empty if it has none.
Json read_stored_config(const std::filesystem::path& run_folder);

}  // namespace kinofleet
