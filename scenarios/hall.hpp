#pragma once

#include <array>
#include <optional>

#include "kinofleet/scenarios/formats/map_file.hpp"

namespace kinofleet {

/// Blocks of shelves between aisles. The first block is in the top left corner of the area.
struct BlockPattern {
  std::optional<std::array<int, 4>>
      area;  ///< Left, top, right and bottom. By default an aisle stays free all round.
  int columns = 2;
  int rows = 5;
  int aisle = 1;
  bool one_way = false;
};

/// Throws InputError for blocks that have shelves with no aisle beside them.
void require_sound_block(int columns, int rows);

/// Puts shelves on the plain cells of the pattern, but for those that would be out of reach or in the way.
/// Throws InputError if none is left.
void fill_hall(FloorPlan& hall, const BlockPattern& pattern);

}  // namespace kinofleet
