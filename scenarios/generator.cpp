#include "kinofleet/scenarios/generator.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include <fmt/core.h>

#include "kinofleet/scenarios/hall.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

/// A row with `count` symbols spread evenly over it.
std::string spread(char symbol, std::int64_t count, std::int64_t width, char rest = '.') {
  std::string row(width, rest);
  for (std::int64_t index = 0; index < count; ++index) row[(2 * index + 1) * width / (2 * count)] = symbol;
  return row + '\n';
}

/// Cells between a station and the turn out of its lane, so that a robot leaves at speed.
constexpr int kRunOut = 2;

/// Two rows: each station has a lane that robots drive down into, along, and up out of.
std::string queue_lanes(const WarehouseShape& shape, std::int64_t width) {
  const std::string lane = std::string(shape.queue - 1, '>') + 'P' + std::string(kRunOut, '>');
  std::string openings(width, '@');
  std::string lanes = openings;
  for (std::int64_t index = 0; index < shape.stations; ++index) {
    const std::int64_t first =
        index * width / shape.stations + (width / shape.stations - std::ssize(lane)) / 2;
    lanes.replace(first, lane.size(), lane);
    openings[first] = 'v';
    openings[first + lane.size() - 1] = '^';
  }
  return openings + '\n' + lanes + '\n';
}

void empty_some_storage(std::string& layout, double share) {
  std::vector<std::size_t> shelves;
  for (std::size_t at = 0; at < layout.size(); ++at) {
    if (layout[at] == 'S') shelves.push_back(at);
  }
  Random(0, Stream::storage).shuffle(shelves);
  const auto count = static_cast<std::size_t>(std::llround(share * static_cast<double>(shelves.size())));
  for (std::size_t index = 0; index < std::min(count, shelves.size() - 1); ++index)
    layout[shelves[index]] = '_';
}

}  // namespace

std::string generate_layout(WarehouseShape shape) {
  shape.stations += shape.replenishment;
  require_sound_block(shape.block_width, shape.block_height);
  const std::int64_t width =
      std::int64_t{shape.block_columns} * (shape.block_width + shape.aisle) + shape.aisle;
  // Both ends of a parking row stay open, so that the rows behind it can get out.
  const std::int64_t robots_per_row = width - 2;
  const std::int64_t parking_rows = (shape.robots + robots_per_row - 1) / robots_per_row;
  const std::int64_t height = std::max<std::int64_t>(0, 2 * parking_rows - 1) + shape.lanes +
                              (shape.queue > 0 ? 2 : 1) + (shape.chargers > 0 ? 2 : 0) +
                              std::int64_t{shape.block_rows} * (shape.block_height + shape.aisle);
  if (std::max(width, height) > kLongestMapSide) {
    throw InputError(fmt::format("a floor of {} by {} cells is over the limit of {} a side", width, height,
                                 kLongestMapSide));
  }
  if (shape.queue == 1) throw InputError("a queue lane needs at least 2 cells");
  if (const auto room = width / (shape.queue > 0 ? shape.queue + kRunOut + 1 : 2); shape.stations > room) {
    throw InputError(fmt::format("{} stations are too many: a floor {} cells wide has room for {}{}",
                                 shape.stations, width, room, shape.queue > 0 ? " with such queues" : ""));
  }

  if (shape.chargers > width / 2) {
    throw InputError(fmt::format("{} chargers are too many: a floor {} cells wide has room for {}",
                                 shape.chargers, width, width / 2));
  }

  const std::string open_row = spread('.', 0, width);
  std::string shelf_row;
  for (int column = 0, aisles = 0; column < width; ++column) {
    const bool is_aisle = column % (shape.block_width + shape.aisle) < shape.aisle;
    shelf_row += !is_aisle ? 'S' : shape.one_way ? "v^"[aisles++ % 2] : '.';
  }
  std::string layout = shape.chargers > 0 ? spread('C', shape.chargers, width, '@') + open_row : "";
  const auto add_rows = [&](const std::string& row, int count) {
    for (int added = 0; added < count; ++added) layout += row;
  };
  for (std::int64_t row = 0; row < parking_rows; ++row) {
    const std::int64_t robots = (shape.robots + row) / parking_rows;
    add_rows(open_row, row > 0 ? 1 : 0);
    layout += '.' + spread('R', robots, robots_per_row).insert(robots_per_row, ".");
  }
  for (int block = 0, aisles = 0; block < shape.block_rows; ++block) {
    // The rows along the top and the bottom stay two-way, so every aisle leads somewhere.
    for (int row = 0; row < shape.aisle; ++row)
      layout += shape.one_way && block > 0 ? std::string(width, "><"[aisles++ % 2]) + '\n' : open_row;
    add_rows(shelf_row + '\n', shape.block_height);
  }
  add_rows(open_row, shape.lanes);
  empty_some_storage(layout, shape.empty);
  layout += shape.queue > 0 ? queue_lanes(shape, width) : spread('P', shape.stations, width);
  for (int count = 0; count < shape.replenishment; ++count) layout[layout.rfind('P')] = 'I';
  return layout;
}

}  // namespace kinofleet
