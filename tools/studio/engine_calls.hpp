#pragma once

#include "kinofleet/tools/studio/project.hpp"

namespace kinofleet {

// What the page asks of the engine, so that no rule is written twice. `asked` is the page's message.

/// The report of `inspect`, on the "floor" alone or on the whole "config".
Json check_project(const Project& project, const std::string& kind, const Registry& registry);

/// The same on the whole order file, whatever day is chosen, with its "head".
Json check_orders(const Project& project, const Registry& registry);

/// The "rows", with the "area" filled as the keys of `map` in a config ask.
Json fill_with_blocks(const Json& asked, const Registry& registry);

/// Reads a "file" as `kinofleet import` does, with "cell_size", and a "scale" for a picture, or a "legend",
/// "sheet" and "range" for a grid. Gives "rows", "exits" and "warnings", and for a grid its "codes".
Json import_floor(const Workspace& workspace, const Json& asked);

}  // namespace kinofleet
