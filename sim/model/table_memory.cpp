#include "kinofleet/sim/model/table_memory.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/system/memory.hpp"

namespace kinofleet {

std::size_t table_bytes(const Grid& grid) { return 4 * sizeof(int) * (grid.free_count() + 16); }

void require_room_for_tables(const Grid& grid, std::size_t count) {
  require_memory(count * table_bytes(grid),
                 fmt::format("travel-time tables to {} goals on {} free cells", count, grid.free_count()),
                 "use fewer robots or goal cells, a smaller map, or mass-lns or pibt-adg");
}

}  // namespace kinofleet
