#pragma once

#include <string>
#include <vector>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/tools/studies/compare/statistics.hpp"
#include "kinofleet/tools/views/report/gnuplot.hpp"

namespace kinofleet {

struct Curve {
  // Those that are not of something compared.
  static constexpr int kBound = -1;  ///< A grey line.
  static constexpr int kMarks = -2;  ///< Crosses on other curves' points.

  std::string label;
  int style = 0;  ///< Each has its own colour, dashes and marker.
  std::vector<std::pair<double, Estimate>> points = {};
};

/// One panel of a figure.
struct CurveChart {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Curve> curves = {};
  std::vector<std::string> categories = {};  ///< If any, x counts them, and points are not joined.
  std::optional<Range> y_range = {};
  bool logarithmic = false;
  bool from_zero = true;
  bool is_share = false;
  bool markers = true;
  bool has_logarithmic_x = false;
  bool is_scatter = false;              ///< Both axes then have `y_range`, and a line shows where y equals x.
  std::optional<double> unsolved = {};  ///< Where a scatter has the runs without a figure.
};

/// The panels, `across` to a row, under one key. It has no data if no curve has a point.
Plot chart_plot(const std::vector<CurveChart>& panels, std::size_t across = 1, double width = kColumnWidth);

/// Bars that are cut into the same parts.
struct StackedBars {
  std::string title;
  std::string x_label;
  std::vector<std::pair<std::string, Colour>> parts = {};
  std::vector<std::pair<std::string, std::vector<double>>> bars = {};
};

Plot bar_plot(const StackedBars& stacks);

}  // namespace kinofleet
