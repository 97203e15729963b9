#pragma once

#include <filesystem>

#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/sim/model/cell_size.hpp"
#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

/// As results have them under `orders.file`.
Json counts_json(const OrderFileCounts& counts);

/// As results have them under `floor`. The area is that of the cells that are no walls.
Json floor_counts(const FloorPlan& floor, CellSize size);

/// Whether the file is meant as orders, and not as a floor or a config.
bool is_order_file(const std::filesystem::path& path);

/// The "columns" of an order file and its first "rows", even if it cannot be read as orders.
Json head_of_table(const std::filesystem::path& path, const std::optional<std::string>& sheet);

/// A config's floor, whatever is wrong with the rest.
FloorPlan floor_of(const Json& config, const std::filesystem::path& path, const Registry& registry);

/// What is read of the files that a config names, and what is wrong with them, as docs/order-files.md
/// describes it. `kind` is "orders" or "floor" for a config that stands for such a file alone, and else
/// "config".
Json inspect(const std::string& kind, const Json& config, const std::filesystem::path& path,
             const Registry& registry);

}  // namespace kinofleet
