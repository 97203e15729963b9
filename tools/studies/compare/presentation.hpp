#pragma once

#include <map>
#include <set>

#include "kinofleet/tools/studies/compare/experiment.hpp"

namespace kinofleet {

/// Some of an experiment's groups: by axis, the values that are kept. Other axes keep all.
using Selection = std::map<int, std::set<int>>;

// Axes and their values are given by their places in the experiment; -1 is none.

struct TableRequest {
  std::string name;
  Selection only = {};
  std::vector<Metric> values = {};
  int columns = -1;
  std::vector<int> rows = {};  ///< All other axes.
};

struct FigureRequest {
  std::string name;
  Selection only = {};
  std::vector<Metric> y = {};  ///< Each has its own panels.
  int x = -1;
  int lines = -1;
  std::vector<int> panels = {};  ///< All other axes.
  bool ratio = false;
  std::vector<int> against =
      {};  ///< Values of `lines`. For each, a panel plots the others' runs against its own.
  std::optional<Range> y_range = {};
  bool is_page_wide = false;
};

/// What an experiment asks of its report, and the words for its axes and measures.
class Presentation {
 public:
  /// Reads `experiment.presentation`, and throws InputError if it names what is not there.
  explicit Presentation(const Experiment& experiment);

  std::vector<TableRequest> tables;
  std::vector<FigureRequest> figures;

  /// The metric, with the compared values as columns.
  [[nodiscard]] TableRequest usual_table() const;

  /// The compared axis gives the lines, the first other one of numbers gives x, and the rest give panels.
  [[nodiscard]] FigureRequest usual_figure(const Metric& y) const;

  /// The selected groups, in sets that agree on these axes.
  [[nodiscard]] std::vector<std::vector<int>> split(const Selection& only,
                                                    const std::vector<int>& axes) const;

  /// All axes but these.
  [[nodiscard]] std::vector<int> axes_but(const std::vector<int>& taken) const;

  /// Which value of the axis a group has.
  [[nodiscard]] int choice(int group, int axis) const;

  [[nodiscard]] std::string words(const Metric& measure) const;
  [[nodiscard]] std::string axis_words(int axis) const;
  [[nodiscard]] std::string value_words(int group, int axis) const;

  /// The group's values on these axes, such as "congest, Window (s) 20".
  [[nodiscard]] std::string title(int group, const std::vector<int>& axes) const;

 private:
  [[nodiscard]] std::string label(const std::string& key, const std::string& fallback) const;
  [[nodiscard]] int x_for(int lines, const std::vector<int>& panels) const;
  void read_labels(const Options& file);
  [[nodiscard]] TableRequest read_table(const Options& request) const;
  [[nodiscard]] FigureRequest read_figure(const Options& request) const;

  const Experiment& experiment_;
  std::map<std::string, std::string> labels_;
};

/// The keys of an experiment's file that make its `presentation`.
Json presentation_in(const Json& file);

const Metric& measure_named(const std::string& key);

/// Whether a report may give one of its usual figures this name.
bool is_name_of_usual_figure(const std::string& name);

}  // namespace kinofleet
