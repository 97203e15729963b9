#pragma once

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/sim/engine/options.hpp"

// Maps that give each way a weight. Closed ways are obeyed; other weights are not used, and get a warning.

namespace kinofleet {

/// Whether the third line has the column names of RHCR's sorting centre.
bool is_sorting_centre(LineReader lines);
FloorPlan parse_sorting_centre(LineReader& lines);

/// `file` is the LSMART map that `floor` was read from.
void apply_lsmart_weights(FloorPlan& floor, const Options& file);

}  // namespace kinofleet
