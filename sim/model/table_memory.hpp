#pragma once

#include <cstddef>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// What one travel-time table takes.
std::size_t table_bytes(const Grid& grid);

/// Throws NotEnoughMemory if so many cannot be held at once.
void require_room_for_tables(const Grid& grid, std::size_t count);

}  // namespace kinofleet
