#pragma once

#include <set>

#include "kinofleet/tools/studies/compare/presentation.hpp"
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

/// Those that the experiment asks for, and then the usual ones: a set for each panel of its usual figure.
Figures make_figures(const SweepPlan& plan, const Presentation& presentation,
                     const std::vector<GroupResults>& results, const Registry& registry);

}  // namespace kinofleet
