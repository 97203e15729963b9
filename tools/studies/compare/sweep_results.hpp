#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kinofleet/tools/studies/compare/run_store.hpp"
#include "kinofleet/tools/studies/compare/statistics.hpp"

namespace kinofleet {

struct RunRow {
  const PlannedRun* run = nullptr;
  std::string maker;  ///< The release and commit behind its result; empty if it has none.
  bool is_checked = false;
  std::optional<std::string> failure;
  std::optional<std::string> first_failed_episode;  ///< Its reason.
  std::optional<std::string> first_failed_assignment;
  std::optional<std::string> unsolved_because;
  std::map<std::string, double> measures;  ///< By column name. A failed run has none.
  std::set<std::string> flattered;  ///< The measures that it lacks, as they would leave out unfinished work.
  bool has_finished_its_list = false;

  [[nodiscard]] std::optional<double> measure(const std::string& name) const;
};

struct GroupResults {
  std::vector<RunRow> rows;  ///< By replicate.
  int failed = 0;
  int undone = 0;  ///< Neither finished nor failed.

  // Means over the runs that finished.
  double bin_seconds = 0;
  std::vector<double> throughput_over_time;
  std::vector<double> units_over_time;  ///< Summed over the runs, if they have orders.
  std::map<std::pair<int, int>, double> waiting_by_cell;
  std::map<std::pair<int, int>, std::array<double, 4>> flow_by_cell;

  /// Over the runs that have this measure. There is none if it would flatter any run.
  [[nodiscard]] Estimate mean_of(const std::string& measure) const;

  /// The mean of each replicate's ratio to the same one of `baseline`, over those where both have the
  /// measure. There is none if the baseline is ever 0.
  [[nodiscard]] Estimate ratio_to(const GroupResults& baseline, const std::string& measure) const;

  /// The mean of each replicate's difference, over those where both have a reading.
  using Reading = std::function<std::optional<double>(const RunRow&)>;
  [[nodiscard]] Estimate excess_over(const GroupResults& other, const Reading& reading) const;

  /// Beyond the noise, paired by replicate.
  [[nodiscard]] bool differs_from(const GroupResults& other, const std::string& measure) const;
};

std::vector<const GroupResults*> results_of(const std::vector<int>& groups,
                                            const std::vector<GroupResults>& all);

/// Among those with the most runs that have the metric, as one that gives up the hard ones would look best.
/// Null if none has it.
const GroupResults* best_of(const std::vector<const GroupResults*>& rivals, const Metric& metric);

/// The metric by which such runs are best compared.
const Metric& fitting_metric(const std::vector<GroupResults>& results);

/// By group.
std::vector<GroupResults> read_results(const std::filesystem::path& sweep, const Experiment& experiment,
                                       std::span<const PlannedRun> runs);

}  // namespace kinofleet
