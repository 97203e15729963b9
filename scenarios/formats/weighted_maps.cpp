#include "kinofleet/scenarios/formats/weighted_maps.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

void warn_of_weights(FloorPlan& floor, const std::string& place) {
  floor.weights_warning =
      place +
      ": its weights are not used, as robots take the time that their limits give; only closed ways count";
  if (!floor.weights.empty())
    floor.weights_warning += ". With planner.map_tolls, they steer mass-lns and pibt-adg";
  floor.warnings.push_back(floor.weights_warning);
}

/// One line of a sorting centre.
struct SortingCell {
  Cell cell = 0;
  std::string type;
  std::string_view station;
  Ways exits = 0;
  std::array<double, 4> weights = {1, 1, 1, 1};
  bool has_weights = false;  ///< Other than 1.
};

SortingCell read_sorting_cell(const LineReader& lines, const Line& line, int width, int height) {
  const std::vector<std::string_view> fields = split(line.text.substr(0, 1000), ',');
  if (fields.size() != 10) {
    lines.refuse(line, fmt::format("expected 10 fields (id, type, station, x, y and five weights), found {}",
                                   fields.size()));
  }
  SortingCell read{lines.integer(line, fields[3], "x", 0, width - 1), lower_case(fields[1]), fields[2]};
  read.cell += width * lines.integer(line, fields[4], "y", 0, height - 1);
  if (read.type != "obstacle" && read.type != "travel" && read.type != "induct" && read.type != "eject")
    lines.refuse(line, "unknown type " + quote(fields[1]) + "; expected Obstacle, Travel, Induct or Eject");
  // The file's north is the next row, and so our south. The fifth weight is for waiting.
  for (int index = 0; index < 5; ++index) {
    const std::string_view word = fields[5 + index];
    double weight = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), weight);
    if (error != std::errc() || end != word.data() + word.size() || !(weight >= 0))
      lines.refuse(line, "a weight must be a number from 0, or inf for a closed way; found " + quote(word));
    if (std::isinf(weight)) continue;
    read.has_weights = read.has_weights || (weight != 1 && read.type != "obstacle");
    if (index == 4) continue;
    read.exits |= way_bit(turned(kSouth, index));
    read.weights[turned(kSouth, index)] = weight;
  }
  return read;
}

}  // namespace

bool is_sorting_centre(LineReader lines) {
  lines.next();
  lines.next();
  const std::optional<Line> names = lines.next();
  return names && lower_case(names->text.substr(0, 3)) == "id,";
}

FloorPlan parse_sorting_centre(LineReader& lines) {
  lines.next();
  const Line size = lines.expect("the size");
  const std::vector<std::string_view> sides = split(size.text.substr(0, 100), ',');
  if (sides.size() < 2 || std::ranges::count(sides, "") + 2 != std::ssize(sides))
    lines.refuse(size, "expected width,height, found " + quote(size.text));
  const int width = lines.integer(size, sides[0], "the width", 1, kLongestMapSide);
  const int height = lines.integer(size, sides[1], "the height", 1, kLongestMapSide);
  lines.next();

  std::vector<Terrain> terrain(static_cast<std::size_t>(width) * height, Terrain::floor);
  std::vector<Ways> exits(terrain.size());
  std::vector<std::array<double, 4>> weights(terrain.size());
  std::vector<int> cell_lines(terrain.size());
  std::vector<Cell> inducts;
  std::map<std::string_view, std::vector<Cell>> ejects;
  int first_weighted_line = 0;
  for (std::size_t count = 0; count < terrain.size(); ++count) {
    const Line line = lines.expect(fmt::format("all {} cells have a line: it has {}", terrain.size(), count));
    const SortingCell read = read_sorting_cell(lines, line, width, height);
    if (cell_lines[read.cell] != 0)
      lines.refuse(line, fmt::format("line {} is for this cell too", cell_lines[read.cell]));
    cell_lines[read.cell] = line.number;
    exits[read.cell] = read.exits;
    weights[read.cell] = read.weights;
    if (read.type == "obstacle") terrain[read.cell] = Terrain::wall;
    if (read.type == "induct") inducts.push_back(read.cell);
    if (read.type == "eject") ejects[read.station].push_back(read.cell);
    if (read.has_weights && first_weighted_line == 0) first_weighted_line = line.number;
  }
  if (const auto more = lines.next())
    lines.refuse(*more, fmt::format("the map has only {} cells", terrain.size()));

  FloorPlan floor{lines.name(), Grid(width, height, std::move(terrain), std::move(exits))};
  floor.lines = std::move(cell_lines);
  floor.inducts = std::move(inducts);
  for (auto& [station, cells] : ejects) floor.ejects.push_back(std::move(cells));
  floor.weights = std::move(weights);
  if (first_weighted_line > 0) warn_of_weights(floor, fmt::format("{}:{}", floor.name, first_weighted_line));
  return floor;
}

void apply_lsmart_weights(FloorPlan& floor, const Options& file) {
  if (!file.flag("weight", false)) return;
  const char* const key = file.has("weights_matrix") || !file.has("weights") ? "weights_matrix" : "weights";
  const Json& weights = file.value(key);
  if (!weights.is_array() || !std::ranges::all_of(weights, &Json::is_number))
    file.refuse(key, "with \"weight\": true, expected a list of numbers");
  const auto is_closed = [](const Json& weight) { return weight < 0; };
  constexpr std::size_t kPerCell = 7;  // Right, down, left, up, waiting, and two turns.
  std::vector<Ways> exits(floor.grid.size());
  if (key == std::string_view("weights")) {
    if (std::ranges::any_of(weights, is_closed))
      file.refuse(
          key, "a packed list does not say which ways its negative weights close; give \"weights_matrix\"");
  } else if (weights.size() != kPerCell * exits.size()) {
    file.refuse(key, fmt::format("expected {} numbers for each of {} cells, found {}", kPerCell, exits.size(),
                                 weights.size()));
  } else {
    floor.weights.assign(exits.size(), {1, 1, 1, 1});
    for (std::size_t cell = 0; cell < exits.size(); ++cell) {
      for (int way = 0; way < 4; ++way) {
        const Json& weight = weights[cell * kPerCell + way];
        if (is_closed(weight)) continue;
        exits[cell] |= way_bit(turned(kEast, way));
        floor.weights[cell][turned(kEast, way)] = weight;
      }
    }
    floor.grid = floor.grid.with_exits(std::move(exits));
  }
  if (std::ranges::any_of(weights, [&](const Json& weight) { return weight != 1 && !is_closed(weight); }))
    warn_of_weights(floor, floor.name);
}

}  // namespace kinofleet
