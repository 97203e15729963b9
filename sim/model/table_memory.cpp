#include "kinofleet/sim/model/table_memory.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/system/memory.hpp"

namespace kinofleet {
namespace {

/// Of the usable memory; the rest of the run needs some too.
constexpr double kShareForTables = 0.85;

}  // namespace

std::size_t table_bytes(const Grid& grid) { return 4 * sizeof(int) * (grid.free_count() + 16); }

void require_room_for_tables(const Grid& grid, std::size_t count) {
  const auto usable = static_cast<double>(usable_memory());
  const auto needed = static_cast<double>(count * table_bytes(grid));
  if (needed <= kShareForTables * usable) return;
  throw NotEnoughMemory(fmt::format(
      "out of memory: travel-time tables to {} goals on {} free cells need {:.1f} GB, and {:.1f} GB "
      "can be spared; use fewer robots or goal cells, a smaller map, or the planner pibt-adg",
      count, grid.free_count(), needed / 1e9, kShareForTables * usable / 1e9));
}

}  // namespace kinofleet
