#pragma once

#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/sim/model/tolls.hpp"

namespace kinofleet {

/// Reads rows of x, y, heading and seconds. Ways without a row cost nothing.
Tolls::Table parse_tolls_csv(std::string_view text, const std::string& name, const FloorPlan& floor,
                             std::vector<std::string>& notes);

}  // namespace kinofleet
