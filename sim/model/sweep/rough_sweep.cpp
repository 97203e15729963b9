// The tables that need not be exact: of a part of the floor, or to one, and in 16 bits.

#include <algorithm>
#include <bit>

#include "kinofleet/sim/model/sweep/travel_sweep.hpp"

namespace kinofleet {
namespace {

/// Rough tables are swept in units of 16 microseconds, which last for five hours.
constexpr int kRoughShift = 4;

// The values of a cell, which are narrowed all at once.
using Four = int __attribute__((vector_size(16)));
using FourSmall = std::uint16_t __attribute__((vector_size(8)));

}  // namespace

/// As `copy_to`.
bool TravelSweep::copy_roughly(TravelTable& table, const Region& region) {
  table.top_ = region.top;
  table.rows_.assign(region.bottom - region.top, {});
  int size = 0;
  for (int y = region.top; TravelTable::Row & row : table.rows_) {
    Cell first = grid_.cell(region.left, y);
    Cell last = grid_.cell(region.right - 1, y++);
    while (first <= last && !grid_.is_free(first)) ++first;
    while (first <= last && !grid_.is_free(last)) --last;
    if (first > last) continue;
    row = {grid_.free_index(first), grid_.free_index(last) + 1, size - grid_.free_index(first)};
    size += row.end - row.first;
  }
  const int largest = largest_value();
  int narrowing = 0;
  while ((std::max(largest, units(kinematics_.turn_time(kNorth, kSouth))) >> narrowing) >
         TravelTable::kOutside * 7 / 8)
    ++narrowing;
  table.set_unit(shift_ + narrowing, kinematics_);
  table.small_entries_.resize(size);
  for (const TravelTable::Row row : table.rows_) {
    for (int index = row.first; index < row.end; ++index) {
      const Four values = std::bit_cast<Four>(entry_at(index));
      table.small_entries_[index + row.offset] =
          std::bit_cast<std::array<std::uint16_t, 4>>(__builtin_convertvector(
              values >= kNoWay ? Four{} + TravelTable::kOutside + 1 : values >> narrowing, FourSmall));
    }
  }
  return largest <= kLargestSafeValue;
}

void TravelSweep::sweep_roughly(TravelTable& table, Cell goal, const Region& region, const Region& target) {
  table.grid_ = &grid_;
  table.goal_ = goal;
  for (use_unit(std::max(finest_shift_, kRoughShift));; use_unit(shift_ + kCoarserShift)) {
    begin(goal, {}, region);
    for (int y = target.top; y < target.bottom; ++y) {
      for (int x = target.left; x < target.right; ++x) {
        for (const int axis : {0, 1}) {
          int& after_stop = axes_[axis].after_stop[index(axis, x, y)];
          after_stop = std::min(after_stop, 0);
          axes_[axis].dirty[(axis == 0 ? x : y) / lanes_] = 1;
        }
      }
    }
    converge();
    add_reversals();
    if (copy_roughly(table, region)) return;
  }
}

void TravelSweep::fill_roughly(TravelTable& table, Cell goal, const Region& region) {
  sweep_roughly(table, goal, region, {});
}

void TravelSweep::fill_towards(TravelTable& table, const Region& target) {
  Cell any = grid_.cell(target.left, target.top);
  while (!grid_.is_free(any) || !target.holds(grid_, any, 0)) ++any;
  sweep_roughly(table, any, Region::whole(grid_), target);
}

}  // namespace kinofleet
