#pragma once

#include <string>

namespace kinofleet {

/// A Kiva-style floor: parking along the top, blocks of shelves, open lanes, and stations along the bottom.
struct WarehouseShape {
  int block_columns = 20;
  int block_rows = 3;
  int block_width = 2;  ///< Shelves. One of width and height must be 2 at most, so that all touch an aisle.
  int block_height = 5;
  int aisle = 1;  ///< Cells between blocks.
  int lanes = 3;  ///< Rows between the blocks and the stations.
  int stations = 8;
  int robots = 50;
  bool one_way = false;   ///< Aisles then take turns in direction.
  int queue = 0;          ///< Cells of one-way lane before each station: 0, or at least 2.
  double empty = 0;       ///< The share of storage cells that have no shelf.
  int replenishment = 0;  ///< Stations for it, to the right of the others.
  int chargers = 0;       ///< In niches above the parking rows.
};

/// The text of a layout file. Throws InputError for a shape that cannot work.
std::string generate_layout(WarehouseShape shape);

}  // namespace kinofleet
