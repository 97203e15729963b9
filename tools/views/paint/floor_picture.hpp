#pragma once

#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

/// Whether this names a config, a shipped example or a map, and no trace.
bool names_a_floor(const std::string& name);

/// As a trace in which nothing happens. The calendar's areas are closed at its start.
Timeline floor_as_timeline(const Scenario& scenario);

/// A floor is drawn even if no run could use it, as the picture may show why.
Timeline floor_as_timeline(const FloorPlan& floor, CellSize size);

/// The same for a config, a shipped example or a map, changed by settings as for `--set`.
Timeline floor_as_timeline(const std::string& name, const std::vector<std::string>& settings,
                           const Registry& registry);

/// The present moment of a run, with no frame round it.
void draw_simulation(Canvas& canvas, const Simulation& simulation);

/// These `cells` of such a floor, with coordinates on their edges. Without a name it is bare.
void draw_floor_picture(Canvas& canvas, const Timeline& floor, const Box& cells, const std::string& name);

}  // namespace kinofleet
