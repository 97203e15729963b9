#pragma once

#include <span>
#include <string>
#include <vector>

#include "kinofleet/scenarios/formats/map_file.hpp"

namespace kinofleet {

// What keeps robots from their work on a floor. Each fault is a message that names its cell.

using Faults = std::vector<std::string>;

/// `regions` are those of robots without a shelf, and the robots are in that of `first`.
Faults start_faults(const FloorPlan& floor, const std::vector<int>& regions, std::span<const Cell> starts,
                    Cell first);

/// The places that a robot could drive to from this cell, with no way back. `who` names the robot.
Faults trap_faults(const FloorPlan& floor, const std::vector<int>& regions, Cell cell, const char* who);

/// `what` names such a cell, as in "charger at".
Faults reach_faults(const FloorPlan& floor, const std::vector<bool>& reachable, std::span<const Cell> cells,
                    const char* what);

/// Any shelf may be called to any of these stations.
Faults shelf_faults(const FloorPlan& floor, const std::vector<bool>& reachable,
                    std::span<const Cell> stations);

/// All that would stop a run which used every start, station, shelf and charger.
Faults all_faults(const FloorPlan& floor);

/// If there are any, it throws FloorFaults with all of the floor's, so that one round mends them.
void refuse_if_any(const FloorPlan& floor, Faults faults);

}  // namespace kinofleet
