#pragma once

#include <optional>

#include "kinofleet/tools/compare/run_store.hpp"

// A sweep's folder says in an index which run belongs in which row, so that it can be reported without its
// experiment, its input files or the program that made it.

namespace kinofleet {

inline constexpr const char* kIndexFile = "sweep-index.json";

/// It names the experiment while its sweep is under way, so that the same command finds the folder without
/// --out.
inline constexpr const char* kUnfinishedFile = "unfinished.txt";

/// `out`, or else this experiment's unfinished folder under `runs/`, or else a new one there.
std::filesystem::path open_sweep_folder(const std::optional<std::string>& out,
                                        const std::filesystem::path& experiment);

/// Each group's config is that of its first stored run, or empty. Throws InputError if the index is damaged.
SweepPlan parse_index(const std::string& text, const std::filesystem::path& file);

/// By its index, or as release 1.0 left it. None if the folder has no runs.
std::optional<SweepPlan> read_sweep(const std::filesystem::path& sweep);

/// Makes `plan` the folder's own, and says which stored runs it cannot reuse and why. If it drops any, their
/// index is kept under another name.
void replace_plan(const std::filesystem::path& sweep, const SweepPlan& plan, TraceUse traces);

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
