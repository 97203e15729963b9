#pragma once

#include "kinofleet/tools/studies/compare/sweep_results.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {

struct SweepTables {
  Table runs;      ///< A row a run, at full precision.
  Table summary;   ///< A row a group, at full precision.
  Table overview;  ///< The summary's main columns, rounded for reading.
  std::string caption;
  std::string provenance;             ///< Which builds made the runs, and how many of those were checked.
  std::vector<std::string> failures;  ///< A line for each failed run.
  std::vector<std::string> cautions;  ///< What a reader must know before trusting the means.
  std::vector<std::string> why_it_wins;
};

SweepTables make_tables(const Experiment& experiment, const std::vector<GroupResults>& results);

}  // namespace kinofleet
