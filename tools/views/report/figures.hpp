#pragma once

#include <set>

#include "kinofleet/tools/studies/compare/sweep_results.hpp"
#include "kinofleet/tools/views/report/plots.hpp"

namespace kinofleet {

struct Figure {
  std::string section;
  std::string name;  ///< Of its files.
  Plot plot;
};

struct Figures {
  std::vector<Figure> figures;
  std::size_t panels_left_out = 0;
  std::set<std::string> notes;  ///< Why others are missing.
};

/// Whether a sweep may give a figure this name.
bool is_name_of_figure(const std::string& name);

/// The compared axis gives the curves, one more gives x, and each combination of the rest gets its own panel.
Figures make_figures(const SweepPlan& plan, const std::vector<GroupResults>& results,
                     const Registry& registry);

}  // namespace kinofleet
