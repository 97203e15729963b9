#pragma once

#include <vector>

#include "kinofleet/tools/studies/compare/presentation.hpp"
#include "kinofleet/tools/studies/compare/sweep_results.hpp"
#include "kinofleet/tools/views/report/plots.hpp"

namespace kinofleet {

/// Turns a sweep's results into what is plotted.
struct Charts {
  const Experiment& experiment;
  const Presentation& presentation;
  const std::vector<GroupResults>& results;

  /// All panels of a figure.
  [[nodiscard]] Plot figure(const FigureRequest& request) const;

  /// One panel, of these groups.
  [[nodiscard]] CurveChart curves(const FigureRequest& request, const std::vector<int>& groups,
                                  const Metric& y) const;

  /// A point for each run of these groups, against the same run with the value `other` of the request's
  /// lines.
  [[nodiscard]] CurveChart scatter(const FigureRequest& request, const std::vector<int>& groups,
                                   const Metric& y, int other) const;

  /// A bar for each group: a goal's seconds, with waiting split by its reasons.
  [[nodiscard]] StackedBars per_goal(const std::vector<int>& groups) const;

  /// The group that differs from this one only in having this value on the axis; -1 if there is none.
  [[nodiscard]] int counterpart(int group, int axis, int value) const;
};

}  // namespace kinofleet
