#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "kinofleet/sim/simulation/scenario.hpp"
#include "kinofleet/tools/studies/compare/sweep_results.hpp"

namespace kinofleet {

/// A gnuplot figure. Its script reads the data from the file named by the variable `data`.
struct Plot {
  std::string script;
  std::string data;
  double height = 0.62;  ///< As a share of the width.
};

struct Curve {
  std::string label;
  int colour = 0;  ///< -1 for a dashed grey bound.
  std::vector<std::pair<double, Estimate>> points = {};
};

struct CurveAxes {
  std::string x_label;
  std::string y_label;
  std::vector<std::string> categories = {};  ///< If any, x counts them, and points are not joined.
  bool logarithmic = false;
  bool from_zero = true;
  bool markers = true;
  bool is_scatter = false;  ///< Points are then not joined, and a line shows where y equals x.
  bool has_logarithmic_x = false;
};

Plot curve_plot(const std::string& title, const CurveAxes& axes, const std::vector<Curve>& curves);

/// A bar for each label, cut into shares that add up to 1.
Plot share_plot(const std::string& title, const std::vector<std::string>& parts,
                const std::vector<std::pair<std::string, std::vector<double>>>& bars);

/// The floor, with the seconds of waiting in each cell on a scale up to `most`.
Plot heat_plot(const std::string& title, const Scenario& scenario, const GroupResults& results, double most);

/// In a folder of drafts: writes NAME.dat and NAME.gp, and has gnuplot make NAME.svg and NAME.pdf. Returns
/// why not, if it cannot.
std::optional<std::string> draw(const Plot& plot, const std::filesystem::path& folder,
                                const std::string& name);

}  // namespace kinofleet
