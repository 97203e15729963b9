#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/generator.hpp"
#include "kinofleet/scenarios/hall.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/output/files.hpp"

namespace kinofleet {
namespace {

std::string filled_hall(const Arguments& arguments, const WarehouseShape& shape) {
  for (const std::string option :
       {"blocks", "lanes", "stations", "replenishment", "chargers", "robots", "queue", "empty"}) {
    if (arguments.has(option))
      throw InputError(fmt::format("--{} does not go with --hall, which brings its own floor", option));
  }
  const std::string file = arguments.required("hall");
  FloorPlan hall = parse_map(read_text(file), file);
  BlockPattern pattern{{}, shape.block_width, shape.block_height, shape.aisle, shape.one_way};
  if (const auto corners = arguments.integers("area", 4, ',', {0, kLongestMapSide})) {
    const std::array area = {corners->at(0), corners->at(1), corners->at(2), corners->at(3)};
    if (area[0] > area[2] || area[1] > area[3] || !hall.grid.contains(area[2], area[3]))
      throw InputError(fmt::format("--area: expected left, top, right and bottom within {} by {} cells",
                                   hall.grid.width(), hall.grid.height()));
    pattern.area = area;
  }
  fill_hall(hall, pattern);
  return fmt::format("{}\n", fmt::join(hall.rows(), "\n"));
}

ExitStatus generate(const Arguments& arguments, const Registry& /*registry*/) {
  constexpr Range kCells{1, kLongestMapSide};
  WarehouseShape shape;
  const auto read_pair = [&](const char* option, int& first, int& second) {
    if (const auto pair = arguments.integers(option, 2, 'x', kCells))
      std::tie(first, second) = std::pair(pair->at(0), pair->at(1));
  };
  const auto read_count = [&](const char* option, int& count, Range range) {
    count = static_cast<int>(arguments.integer(option, range).value_or(count));
  };
  read_pair("blocks", shape.block_columns, shape.block_rows);
  read_pair("block-size", shape.block_width, shape.block_height);
  read_count("aisle", shape.aisle, kCells);
  read_count("lanes", shape.lanes, kCells);
  read_count("stations", shape.stations, kCells);
  read_count("replenishment", shape.replenishment, {0, kLongestMapSide});
  read_count("chargers", shape.chargers, {0, kLongestMapSide});
  read_count("robots", shape.robots, {1, kMostRobots});
  read_count("queue", shape.queue, {0, kLongestMapSide});
  shape.one_way = arguments.has("one-way");
  shape.empty = arguments.number("empty", {0, 0.99}).value_or(0);
  if (arguments.has("area") && !arguments.has("hall")) throw InputError("--area goes with --hall");
  const std::string layout = arguments.has("hall") ? filled_hall(arguments, shape) : generate_layout(shape);

  const auto out = arguments.text("out");
  if (!out) {
    fmt::print("{}", layout);
  } else if (std::filesystem::exists(*out) && !arguments.has("force")) {
    throw InputError(
        fmt::format("{} already exists; choose another --out, or replace it with --force", *out));
  } else {
    make_folder(std::filesystem::absolute(*out).parent_path());
    write_file(*out, layout);
  }
  return kDone;
}

}  // namespace

Command generate_command() {
  return {{"generate",
           "Make a Kiva-style layout, or fill a hall with shelves",
           "",
           {{"blocks", "COLUMNSxROWS", "blocks of shelves (default: 20x3)"},
            {"block-size", "WIDTHxHEIGHT", "shelves in a block (default: 2x5)"},
            {"aisle", "CELLS", "width of the aisles (default: 1)"},
            {"lanes", "ROWS", "open rows in front of the stations (default: 3)"},
            {"stations", "N", "stations along the bottom (default: 8)"},
            {"replenishment", "N", "replenishment stations to the right of those (default: 0)"},
            {"chargers", "N", "chargers in niches along the top (default: 0)"},
            {"robots", "N", "start cells along the top (default: 50)"},
            {"one-way", "", "make the aisles one-way, in alternating directions"},
            {"queue", "CELLS", "a one-way queue lane this long before each station (default: 0)"},
            {"empty", "SHARE", "leave this share of the storage cells empty (default: 0)"},
            {"hall", "FILE", "fill this map with the blocks and aisles"},
            {"area", "X,Y,X,Y", "the part of it to fill (default: all but an aisle round it)"},
            {"out", "FILE", "where to write (default: standard output)"},
            {"force", "", "replace the file if it exists"}},
           "kinofleet generate --blocks 10x4 --stations 6 --robots 30 --out floor.layout"},
          generate};
}

}  // namespace kinofleet
