#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/exits_file.hpp"
#include "kinofleet/scenarios/hall.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

FloorPlan read_hall_or_rows(const Options& map, const Loading& loading) {
  const Json& rows = map.value("rows");
  if (rows.is_null() != map.has("hall"))
    map.refuse("rows", R"(a map needs either "rows" or "hall", and not both)");
  for (const char* key : {"area", "aisle", "one_way"}) {
    if (map.has(key) && !map.has("hall") && !map.has("block"))
      map.refuse(key, R"(rows are filled only if "block" is given too)");
  }
  if (const auto hall = map.path("hall")) return parse_map(loading.read(*hall), hall->string());
  if (!rows.is_array() || !std::ranges::all_of(rows, &Json::is_string))
    map.refuse("rows", R"(expected the rows of a layout, as in ["R..S", "P..."])");
  map.resolve_as("rows", rows);
  return parse_rows(rows.get<std::vector<std::string>>(), "map.rows");
}

void fill_as_asked(FloorPlan& floor, const Options& map) {
  BlockPattern pattern;
  const Json& given = map.value("block");
  const Json& block = !given.is_null() ? given : keys::declaration("map.block")["default"];
  const auto is_count = [](const Json& side) {
    return side.is_number_integer() && side >= 1 && side <= kLongestMapSide;
  };
  if (!block.is_array() || block.size() != 2 || !std::ranges::all_of(block, is_count))
    map.refuse("block", "expected the columns and rows of a block, as in [2, 6]");
  map.resolve_as("block", block);
  pattern.columns = block[0];
  pattern.rows = block[1];
  pattern.aisle = static_cast<int>(keys::integer(map, "map.aisle"));
  pattern.one_way = keys::flag(map, "map.one_way");
  if (!map.value("area").is_null()) {
    const Calendar::Area area = read_area(map, floor);
    pattern.area = {floor.grid.x(area.top_left), floor.grid.y(area.top_left), floor.grid.x(area.bottom_right),
                    floor.grid.y(area.bottom_right)};
  }
  try {
    fill_hall(floor, pattern);
  } catch (const InputError& error) {
    map.refuse("block", error.what());
  }
}

}  // namespace

FloorPlan read_floor(const Options& config, const Loading& loading,
                     std::optional<std::filesystem::path> file) {
  const bool is_described = !file && config.value("map").is_object();
  if (!file && !is_described) file = config.path("map");
  FloorPlan floor = file ? parse_map(loading.read(*file), file->string())
                         : read_hall_or_rows(config.section("map"), loading);
  if (const auto exits = config.path("exits")) apply_exits(floor, loading.read(*exits), exits->string());
  if (is_described && (config.section("map").has("hall") || config.section("map").has("block")))
    fill_as_asked(floor, config.section("map"));
  std::ranges::copy(floor.warnings, std::back_inserter(loading.warnings));
  return floor;
}

CellSize read_cell_size(const Options& config) {
  const Json& pair = config.value("cell_size");
  if (!pair.is_array() && !pair.is_string()) return {keys::number(config, "cell_size")};
  const Range range = keys::range("cell_size");
  const auto is_side = [&](const Json& side) {
    return side.is_number() && side >= range.least && side <= range.most;
  };
  if (pair.size() != 2 || !std::ranges::all_of(pair, is_side))
    config.refuse("cell_size", fmt::format("expected the metres from column to column and from row to row, "
                                           "as in [1.25, 1.05], each from {} to {}",
                                           range.least, range.most));
  config.resolve_as("cell_size", pair);
  return {pair[0], pair[1]};
}

}  // namespace kinofleet
