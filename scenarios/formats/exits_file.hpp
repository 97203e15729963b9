#pragma once

#include <string>
#include <string_view>

#include "kinofleet/scenarios/formats/map_file.hpp"

namespace kinofleet {

/// Closes the ways that an exits file leaves out. It has a hex digit for each cell of the map, the sum of the
/// ways out of it: N 1, E 2, S 4, W 8.
void apply_exits(FloorPlan& floor, std::string_view text, const std::string& name);

}  // namespace kinofleet
