#pragma once

#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/record/trace_reader.hpp"

// The JSON forms that traces, results and the planner protocol have in common.

namespace kinofleet {

Json cell_json(const Grid& grid, Cell cell);
Json area_json(const Grid& grid, Cell top_left, Cell bottom_right);
Json heading_json(Heading heading);
Json battery_json(const Battery& battery);

/// Gives a move its "phases" or its "bezier".
void add_profile(Json& move, const SpeedProfile& profile);

/// The robot's "kind", "limits" and "loaded_limits".
Json kind_json(const World& world, int robot);

/// The cell size, the map, the zones, the limits of the slowest robots, and the cells with a purpose.
Json floor_json(const World& world);

// These throw InputError with the cause alone; the caller knows the place.

const Json& read_field(const Json& object, const char* key);
const Json& read_list(const Json& object, const char* key);
double read_number(const Json& object, const char* key);
int read_integer(const Json& object, const char* key);
Heading read_heading(const Json& object, const char* key);
Point read_point(const Json& value, const char* what);
SpeedProfile read_profile(const Json& move);

}  // namespace kinofleet
