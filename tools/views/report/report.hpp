#pragma once

#include "kinofleet/tools/run/output/output_folder.hpp"
#include "kinofleet/tools/studies/compare/run_store.hpp"

namespace kinofleet {

/// Throws InputError if a report would replace a file that is not kinofleet's own.
void require_report_replaceable(const OutputFolder& sweep, const Experiment& experiment);

/// Publishes a sweep's tables, its figures, and report.html, which holds both and needs no other file. Then
/// it prints the overview with its warnings.
void print_report(OutputFolder& sweep, SweepPlan plan, const Registry& registry);

}  // namespace kinofleet
