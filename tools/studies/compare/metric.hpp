#pragma once

#include <string>
#include <vector>

namespace kinofleet {

/// A number in a run's result by which runs can be compared.
struct Metric {
  std::string key;    ///< Dotted, as in the result.
  std::string title;  ///< For a column.
  int decimals = 0;
  bool less_is_better = false;
  std::string words = {};  ///< For an axis, where the title is too terse.

  /// The config's section without which no run has it; empty if all do.
  [[nodiscard]] std::string section() const;
};

/// The first is throughput.
const std::vector<Metric>& all_metrics();

/// Null if there is none with that key.
const Metric* find_metric(const std::string& key);

/// What a table or a figure can show: the metrics, and some other numbers of a run.
const std::vector<Metric>& all_measures();

}  // namespace kinofleet
