#include "kinofleet/scenarios/formats/map_file.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

/// What the symbols of a format mean. Letters count in either case.
struct Legend {
  std::string_view format;
  std::string_view walls;
  std::string_view floor;
  std::string_view endpoints = {};
  std::string_view parking = {};
  std::string_view stations = {};
  std::string_view shelves = {};
  std::string_view empty_storage = {};
};

constexpr Legend kLayout{.format = "a layout",
                         .walls = "@",
                         .floor = ".",
                         .parking = "R",
                         .stations = "P",
                         .shelves = "S",
                         .empty_storage = "_"};
constexpr Legend kMovingAi{.format = "a MovingAI map", .walls = "@OTW", .floor = ".GS"};
constexpr Legend kRobotRunners{
    .format = "a League of Robot Runners map", .walls = "@OTW", .floor = ".G", .endpoints = "ES"};

std::vector<Line> remaining_rows(LineReader& lines) {
  std::vector<Line> rows;
  while (const auto line = lines.next()) {
    rows.push_back(*line);
    if (rows.size() > kLongestMapSide || line->text.size() > kLongestMapSide) {
      lines.refuse(*line, fmt::format("the map is over the limit of {0} by {0} cells", kLongestMapSide));
    }
  }
  if (rows.empty()) lines.expect("the first row of the map");
  return rows;
}

FloorPlan read_rows(const LineReader& lines, std::span<const Line> rows, std::size_t width,
                    const Legend& legend) {
  std::vector<Terrain> terrain;
  std::vector<Cell> shelves;
  std::vector<Cell> endpoints;
  std::vector<int> row_lines;
  for (const Line& row : rows) {
    row_lines.push_back(row.number);
    for (std::size_t x = 0; x < row.text.size(); ++x) {
      const auto symbol = static_cast<char>(std::toupper(static_cast<unsigned char>(row.text[x])));
      const auto among = [&](std::string_view symbols) {
        return symbols.find(symbol) != std::string_view::npos;
      };
      if (among(legend.shelves)) shelves.push_back(static_cast<Cell>(terrain.size()));
      if (among(legend.endpoints)) endpoints.push_back(static_cast<Cell>(terrain.size()));
      if (among(legend.walls)) {
        terrain.push_back(Terrain::wall);
      } else if (among(legend.floor) || among(legend.endpoints)) {
        terrain.push_back(Terrain::floor);
      } else if (among(legend.shelves) || among(legend.empty_storage)) {
        terrain.push_back(Terrain::storage);
      } else if (among(legend.parking) || among(legend.stations)) {
        terrain.push_back(among(legend.parking) ? Terrain::parking : Terrain::station);
      } else {
        lines.refuse(row, fmt::format("unknown symbol {} in column {}; {} has only {}{}{}{}{}{}{}",
                                      quote(row.text.substr(x, 1)), x + 1, legend.format, legend.floor,
                                      legend.walls, legend.endpoints, legend.shelves, legend.empty_storage,
                                      legend.stations, legend.parking));
      }
    }
    if (row.text.size() != width) {
      lines.refuse(row, fmt::format("this row has {} cells, but the map is {} wide", row.text.size(), width));
    }
  }
  return {lines.name(), Grid(static_cast<int>(width), static_cast<int>(rows.size()), std::move(terrain)),
          std::move(shelves), std::move(endpoints), std::move(row_lines)};
}

void require_height(const LineReader& lines, std::span<const Line> rows, std::size_t height) {
  if (rows.size() == height) return;
  lines.refuse(rows[std::min(height, rows.size() - 1)],
               fmt::format("the header gives a height of {}, but the map has {} rows", height, rows.size()));
}

FloorPlan parse_moving_ai(LineReader& lines) {
  int height = 0;
  int width = 0;
  Line line = lines.expect("the header");
  for (; lower_case(line.text) != "map"; line = lines.expect("the line \"map\"")) {
    const std::vector<std::string_view> parts = words(line.text);
    const std::string key = lower_case(parts[0]);
    if (parts.size() != 2 || (key != "type" && key != "height" && key != "width")) {
      lines.refuse(line, "expected \"type\", \"height\", \"width\" or \"map\", found " + quote(line.text));
    }
    if (key == "type") continue;
    int& side = key == "height" ? height : width;
    if (side != 0) lines.refuse(line, fmt::format("the {} is given twice", key));
    side = lines.integer(line, parts[1], "the " + key, 1, kLongestMapSide);
  }
  if (height == 0 || width == 0) lines.refuse(line, "the header must give the height and the width");
  const std::vector<Line> rows = remaining_rows(lines);
  require_height(lines, rows, height);
  const bool marks_goals = std::ranges::any_of(
      rows, [](const Line& row) { return row.text.find_first_of("Ee") != std::string::npos; });
  return read_rows(lines, rows, width, marks_goals ? kRobotRunners : kMovingAi);
}

}  // namespace

void FloorPlan::refuse(Cell cell, const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", name, row_lines[grid.y(cell)], cause));
}

FloorPlan parse_map(std::string_view text, const std::string& name) {
  LineReader lines(text, name);
  const std::string first_line =
      lower_case(LineReader(lines).expect("the first row of the map").text.substr(0, 8));
  if (first_line.starts_with("type") || first_line.starts_with("height")) return parse_moving_ai(lines);
  const std::vector<Line> rows = remaining_rows(lines);
  return read_rows(lines, rows, rows.front().text.size(), kLayout);
}

FloorPlan read_map(const std::filesystem::path& path) { return parse_map(read_text(path), path.string()); }

}  // namespace kinofleet
