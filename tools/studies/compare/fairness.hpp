#pragma once

#include <set>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/tools/studies/compare/experiment.hpp"

namespace kinofleet {

/// Looks at the configs of an experiment for what would make its table mislead.
class Fairness {
 public:
  /// The experiment must outlive it.
  explicit Fairness(const Experiment& experiment)
      : experiment_(experiment), rows_(experiment.groups.size()) {}

  /// Each is called for one run.
  void add(int group, const LoadedConfig& loaded);
  void add(int group, const LoadedInstance& loaded);

  /// With those of the configs themselves, which name their rows unless all have them.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Row {
    std::set<std::size_t> problems;  ///< A hash of each run's starts and tasks.
    std::vector<std::string> warnings;
  };

  void add_warnings(int group, const Loaded& loaded);
  [[nodiscard]] std::string names_of(const std::vector<std::size_t>& groups) const;

  const Experiment& experiment_;
  std::vector<Row> rows_;
};

}  // namespace kinofleet
