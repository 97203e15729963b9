#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/studies/compare/metric.hpp"

namespace kinofleet {

/// Something that an experiment varies.
struct Axis {
  std::string key;
  std::vector<std::string> labels = {};  ///< One for each value, all different.
  std::vector<double> numbers = {};      ///< The values, if they are all numbers.
};

/// That of the planner, or else the last; -1 if there is none.
int usual_compared_axis(const std::vector<Axis>& axes);

/// One combination of values: a row of the summary.
struct Group {
  std::vector<int> choice;  ///< By axis: which of its values.
  Json config;
};

/// What differs between the runs of a group, and pairs them with those of other groups.
struct Replicate {
  int seed = 0;
  int scenario = 0;  ///< Of a benchmark map; 0 if the config names its own.
};

struct Experiment {
  std::filesystem::path file;
  std::filesystem::path base_file;  ///< What the groups' paths are relative to.
  std::string title;
  std::vector<Axis> axes;
  std::vector<Group> groups;
  std::vector<Replicate> replicates;
  bool one_shot = false;
  Metric metric = all_metrics()[0];  ///< What ratios and the main figure are of, unless it is one-shot.
  bool is_metric_chosen = false;     ///< Otherwise the report takes the one that fits the results.
  int compared_axis = -1;            ///< The axis of the baseline; -1 if nothing is varied.
  int baseline = 0;                  ///< Its value there.
  double timeout = 0;                ///< Seconds of wall time for a run; 0 for none.
  bool traces = false;
  bool check = false;                  ///< Whether each run's trace is verified, kept or not.
  Json presentation = Json::object();  ///< The tables, figures and labels that it asks for; see Presentation.

  [[nodiscard]] Json config_of(const Group& group, Replicate replicate) const;

  /// Whether any group's config has this section.
  [[nodiscard]] bool has_section(const std::string& section) const;

  /// "planner mass, robots.count 20", for messages.
  [[nodiscard]] std::string describe(const Group& group) const;

  /// An error in a group's config, with the experiment and the group.
  [[nodiscard]] InputError fault_in(const Group& group, const InputError& error) const;
};

/// What the command line adds to the file.
struct ExperimentOverrides {
  std::vector<Setting> settings;  ///< For every run's config.
  std::optional<std::string> baseline;
  std::optional<std::string> maps_folder;
  std::optional<std::int64_t> seeds;
};

Experiment parse_experiment(const Json& file, const std::filesystem::path& path,
                            const ExperimentOverrides& overrides);

}  // namespace kinofleet
