#pragma once

#include "kinofleet/tools/views/page/stored_run.hpp"

namespace kinofleet {

/// One entry of a run's calendar, with the times at which it holds.
struct Band {
  std::string name;  ///< It may be empty.
  std::string what;  ///< Such as "all stations closed".
  std::vector<Range> spells;
  bool closes_stations = false;
};

/// The breaks of stations, and the closed areas.
std::vector<Band> bands_of(const StoredRun& run);

/// A row for each, with its name and times, to stand under a chart of that span.
std::string bands_html(const StoredRun& run, Range span);

}  // namespace kinofleet
