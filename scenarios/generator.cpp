#include "kinofleet/scenarios/generator.hpp"

#include <algorithm>
#include <cstdint>

#include <fmt/core.h>

#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

/// A row with `count` symbols spread evenly over it.
std::string spread(char symbol, std::int64_t count, std::int64_t width) {
  std::string row(width, '.');
  for (std::int64_t index = 0; index < count; ++index) row[(2 * index + 1) * width / (2 * count)] = symbol;
  return row + '\n';
}

}  // namespace

std::string generate_layout(const WarehouseShape& shape) {
  if (std::min(shape.block_width, shape.block_height) > 2) {
    throw InputError(fmt::format("blocks of {}x{} have shelves that touch no aisle; make one side 1 or 2",
                                 shape.block_width, shape.block_height));
  }
  const std::int64_t width =
      std::int64_t{shape.block_columns} * (shape.block_width + shape.aisle) + shape.aisle;
  // Both ends of a parking row stay open, so that the rows behind it can get out.
  const std::int64_t robots_per_row = width - 2;
  const std::int64_t parking_rows = (shape.robots + robots_per_row - 1) / robots_per_row;
  const std::int64_t height = std::max<std::int64_t>(0, 2 * parking_rows - 1) + shape.lanes + 1 +
                              std::int64_t{shape.block_rows} * (shape.block_height + shape.aisle);
  if (std::max(width, height) > kLongestMapSide) {
    throw InputError(fmt::format("a floor of {} by {} cells is over the limit of {} a side", width, height,
                                 kLongestMapSide));
  }
  if (shape.stations > width / 2) {
    throw InputError(fmt::format("{} stations are too many: a floor {} cells wide has room for {}",
                                 shape.stations, width, width / 2));
  }

  const std::string open_row = spread('.', 0, width);
  std::string shelf_row(shape.aisle, '.');
  for (int block = 0; block < shape.block_columns; ++block) {
    shelf_row += std::string(shape.block_width, 'S') + std::string(shape.aisle, '.');
  }
  std::string layout;
  const auto add_rows = [&](const std::string& row, int count) {
    for (int added = 0; added < count; ++added) layout += row;
  };
  for (std::int64_t row = 0; row < parking_rows; ++row) {
    const std::int64_t robots = (shape.robots + row) / parking_rows;
    add_rows(open_row, row > 0 ? 1 : 0);
    layout += '.' + spread('R', robots, robots_per_row).insert(robots_per_row, ".");
  }
  for (int block = 0; block < shape.block_rows; ++block) {
    add_rows(open_row, shape.aisle);
    add_rows(shelf_row + '\n', shape.block_height);
  }
  add_rows(open_row, shape.lanes);
  return layout + spread('P', shape.stations, width);
}

}  // namespace kinofleet
