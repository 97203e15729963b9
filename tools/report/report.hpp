#pragma once

#include "kinofleet/tools/report/sweep_tables.hpp"

namespace kinofleet {

/// Writes a sweep's tables, its figures, and report.html, which holds both and needs no other file.
void write_report(const std::filesystem::path& sweep, const SweepPlan& plan,
                  const std::vector<GroupResults>& results, const SweepTables& tables,
                  const Registry& registry);

/// Writes all that, and prints the overview with its warnings. Returns whether every run has a result.
bool print_report(const std::filesystem::path& sweep, const SweepPlan& plan, const Registry& registry);

}  // namespace kinofleet
