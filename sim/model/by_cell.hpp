#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// Drops the items whose `cell` no other has. On a floor with few robots, that is most of them.
template <typename Item>
void keep_shared_cells(const Grid& grid, std::vector<Item>& items) {
  std::vector<bool> is_used(grid.size());
  std::vector<bool> is_shared(grid.size());
  for (const Item& item : items) {
    if (is_used[item.cell]) is_shared[item.cell] = true;
    is_used[item.cell] = true;
  }
  std::erase_if(items, [&](const Item& item) { return !is_shared[item.cell]; });
}

/// The items ordered by their `cell`, and those of one cell by `less`. The time that it takes grows with
/// their number, and not with the floor.
template <typename Item, typename Less>
std::vector<Item> sorted_by_cell(const Grid& grid, const std::vector<Item>& items, Less less) {
  int shift = 0;  // Each bucket is for 2^shift cells.
  while ((grid.size() >> shift) > 4 * std::ssize(items)) ++shift;
  std::vector<int> ends((grid.size() >> shift) + 2);
  for (const Item& item : items) ++ends[(item.cell >> shift) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Item> sorted(items.size());
  for (const Item& item : items) sorted[ends[item.cell >> shift]++] = item;
  for (int begin = 0; const int end : ends) {
    if (end - begin > 1) {
      std::sort(sorted.begin() + begin, sorted.begin() + end, [&](const Item& a, const Item& b) {
        return a.cell != b.cell ? a.cell < b.cell : less(a, b);
      });
    }
    begin = end;
  }
  return sorted;
}

}  // namespace kinofleet
