#include "kinofleet/scenarios/formats/map_file.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/weighted_maps.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostFaults = 1000;

std::string first_of(const std::vector<std::string>& faults) {
  constexpr std::size_t kMostShown = 40;
  return fmt::format("{}{}", fmt::join(std::span(faults).first(std::min(faults.size(), kMostShown)), "\n"),
                     faults.size() > kMostShown ? "\nThere are more, which kinofleet inspect lists." : "");
}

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
  std::string_view workstations = {};
  std::string_view replenishment = {};
  std::string_view chargers = {};
  std::string_view arrows = {};  ///< By heading.

  /// For a symbol in upper case.
  [[nodiscard]] std::optional<Terrain> terrain_of(char symbol) const {
    const auto among = [&](auto... groups) {
      return ((groups.find(symbol) != std::string_view::npos) || ...);
    };
    if (among(walls)) return Terrain::wall;
    if (among(floor, endpoints, workstations, arrows)) return Terrain::floor;
    if (among(chargers)) return Terrain::charger;
    if (among(shelves, empty_storage)) return Terrain::storage;
    if (among(parking)) return Terrain::parking;
    if (among(stations, replenishment)) return Terrain::station;
    return std::nullopt;
  }

  [[nodiscard]] std::string symbols() const {
    return fmt::format("{}{}{}{}{}{}{}{}{}{}{}", floor, walls, endpoints, shelves, empty_storage, stations,
                       parking, workstations, replenishment, chargers, lower_case(arrows));
  }
};

constexpr Legend kLayout{.format = "a layout",
                         .walls = "@",
                         .floor = ".",
                         .parking = "R",
                         .stations = "P",
                         .shelves = "S",
                         .empty_storage = "_",
                         .replenishment = "I",
                         .chargers = "C",
                         .arrows = "^>V<"};
constexpr Legend kMovingAi{.format = "a MovingAI map", .walls = "@OTW", .floor = ".GS"};
constexpr Legend kRobotRunners{
    .format = "a League of Robot Runners map", .walls = "@OTW", .floor = ".G", .endpoints = "ES"};

constexpr Legend kRhcr{.format = "an RHCR map",
                       .walls = "@",
                       .floor = ".",
                       .endpoints = "E",
                       .parking = "R",
                       .workstations = "W"};
constexpr Legend kLsmart{.format = "an LSMART map",
                         .walls = "@T",
                         .floor = ".",
                         .endpoints = "E",
                         .parking = "R",
                         .workstations = "W"};

void add_row(const LineReader& lines, std::vector<Line>& rows, const Line& row) {
  rows.push_back(row);
  if (rows.size() > kLongestMapSide || row.text.size() > kLongestMapSide) {
    lines.refuse(row, fmt::format("the map is over the limit of {0} by {0} cells", kLongestMapSide));
  }
}

std::vector<Line> remaining_rows(LineReader& lines) {
  std::vector<Line> rows;
  while (const auto line = lines.next()) add_row(lines, rows, *line);
  if (rows.empty()) lines.expect("the first row of the map");
  return rows;
}

FloorPlan read_rows(const LineReader& lines, std::span<const Line> rows, std::size_t width,
                    const Legend& legend) {
  std::vector<Terrain> terrain;
  std::vector<Cell> shelves;
  std::vector<Cell> endpoints;
  std::vector<Cell> workstations;
  std::vector<Cell> replenishment;
  std::map<Cell, Heading> arrows;
  std::vector<std::string> faults;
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
      if (among(legend.workstations)) workstations.push_back(static_cast<Cell>(terrain.size()));
      if (among(legend.replenishment)) replenishment.push_back(static_cast<Cell>(terrain.size()));
      if (among(legend.arrows)) arrows.emplace(terrain.size(), kHeadings[legend.arrows.find(symbol)]);
      const std::optional<Terrain> kind = legend.terrain_of(symbol);
      // A letter of several bytes is one fault, and a file that is no map at all need not fill the memory.
      if (!kind && (symbol & 0xC0) != 0x80 && faults.size() < kMostFaults) {
        faults.push_back(fmt::format("{}:{}: unknown symbol {} in column {}, at [{}, {}]; {} has only {}",
                                     lines.name(), row.number, quote(row.text.substr(x, 1)), x + 1, x,
                                     row_lines.size() - 1, legend.format, legend.symbols()));
      }
      terrain.push_back(kind.value_or(Terrain::wall));
    }
    if (row.text.size() != width) {
      faults.push_back(fmt::format("{}:{}: this row has {} cells, but the map is {} wide", lines.name(),
                                   row.number, row.text.size(), width));
    }
  }
  if (!faults.empty()) throw FloorFaults(std::move(faults));
  FloorPlan floor{lines.name(),
                  Grid(static_cast<int>(width), static_cast<int>(rows.size()), std::move(terrain)),
                  std::move(shelves),
                  std::move(endpoints),
                  std::move(workstations),
                  std::move(replenishment)};
  floor.lines = std::move(row_lines);
  if (!arrows.empty()) floor.grid = with_arrows(floor.grid, floor.arrows = std::move(arrows));
  return floor;
}

void require_height(const LineReader& lines, std::span<const Line> rows, std::size_t height) {
  if (rows.size() == height) return;
  lines.refuse(rows[std::min(height, rows.size() - 1)],
               fmt::format("the header gives a height of {}, but the map has {} rows", height, rows.size()));
}

bool is_moving_ai_header(std::string_view line) {
  const std::string start = lower_case(line.substr(0, 8));
  return start.starts_with("type") || start.starts_with("height") || start.starts_with("width");
}

FloorPlan parse_moving_ai(LineReader& lines) {
  int height = 0;
  int width = 0;
  Line line = lines.expect("the header");
  for (; lower_case(line.text) != "map"; line = lines.expect("the line \"map\"")) {
    const std::vector<std::string_view> parts = words(line.text.substr(0, 100));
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
  std::vector<Line> rows;
  std::optional<Line> next = lines.expect("the first row of the map");
  for (; next && (std::ssize(rows) != height || !is_moving_ai_header(next->text)); next = lines.next())
    add_row(lines, rows, *next);
  require_height(lines, rows, height);
  const bool marks_goals = std::ranges::any_of(
      rows, [](const Line& row) { return row.text.find_first_of("Ee") != std::string::npos; });
  FloorPlan floor = read_rows(lines, rows, width, marks_goals ? kRobotRunners : kMovingAi);
  if (next)
    floor.warnings.push_back(
        fmt::format("{}:{}: a second map begins here, and only the first is used", floor.name, next->number));
  return floor;
}

FloorPlan parse_rhcr(LineReader& lines) {
  const Line size = lines.expect("the size");
  const std::vector<std::string_view> sides = split(size.text.substr(0, 100), ',');
  if (sides.size() != 2) lines.refuse(size, "expected rows,columns, found " + quote(size.text));
  const int height = lines.integer(size, sides[0], "the number of rows", 1, kLongestMapSide);
  const int width = lines.integer(size, sides[1], "the number of columns", 1, kLongestMapSide);
  const auto count = [&](const char* what) {
    const Line line = lines.expect(what);
    return std::pair(line, lines.integer(line, line.text, what, 0, std::numeric_limits<int>::max()));
  };
  const auto [endpoints_line, endpoints] = count("the number of endpoints");
  const auto [starts_line, starts] = count("the number of robots");
  count("the longest time");
  const std::vector<Line> rows = remaining_rows(lines);
  require_height(lines, rows, height);
  FloorPlan floor = read_rows(lines, rows, width, kRhcr);
  const auto compare_count = [&](const Line& line, int stated, std::size_t found, char symbol) {
    if (std::cmp_equal(stated, found)) return;
    floor.warnings.push_back(
        fmt::format("{}:{}: the count is {}, but the map has {} cells marked {}, and those are used",
                    floor.name, line.number, stated, found, symbol));
  };
  compare_count(endpoints_line, endpoints, floor.endpoints.size(), 'e');
  compare_count(starts_line, starts, floor.grid.cells_of(Terrain::parking).size(), 'r');
  return floor;
}

FloorPlan parse_lsmart(std::string_view text, const LineReader& lines) {
  const Json file = parse_json(text, lines.name());
  const Options options(file, lines.name());
  const Json& layout = options.value("layout");
  if (!layout.is_array() || layout.empty() || !std::ranges::all_of(layout, &Json::is_string))
    options.refuse("layout", "an LSMART map needs its rows as a list of text");
  std::vector<Line> rows;
  int line = 1;
  for (const Json& row : layout) {
    // The parser keeps no line numbers, so each row is looked up in the text, after the one before.
    const auto& symbols = row.get_ref<const std::string&>();
    if (const std::size_t at = text.find('"' + symbols + '"'); at != std::string_view::npos) {
      line += static_cast<int>(std::ranges::count(text.substr(0, at), '\n'));
      text.remove_prefix(at + symbols.size() + 2);
    }
    add_row(lines, rows, {line, trim(symbols)});
  }
  const std::size_t width = rows[0].text.size();
  if (width == 0) lines.refuse(rows[0], "this row is empty");
  for (const auto& [key, count] : {std::pair{"n_row", rows.size()}, std::pair{"n_col", width}}) {
    if (options.has(key) && options.value(key) != count)
      options.refuse(
          key, fmt::format("the layout has {}, not {}", count, options.value(key).dump().substr(0, 20)));
  }
  FloorPlan floor = read_rows(lines, rows, width, kLsmart);
  apply_lsmart_weights(floor, options);
  return floor;
}

}  // namespace

FloorFaults::FloorFaults(std::vector<std::string> faults)
    : InputError(first_of(faults)), all_(std::make_shared<std::vector<std::string>>(std::move(faults))) {}

std::string FloorPlan::fault_at(Cell cell, const std::string& cause) const {
  const std::string exits =
      exits_lines.empty() ? "" : fmt::format(" with {}:{}", exits_name, exits_lines[grid.y(cell)]);
  return fmt::format("{}:{}{}: {}", name, lines[std::ssize(lines) == grid.size() ? cell : grid.y(cell)],
                     exits, cause);
}

std::vector<std::string> FloorPlan::rows() const {
  std::vector<std::string> signs(grid.height());
  for (Cell cell = 0; cell < grid.size(); ++cell)
    signs[grid.y(cell)] += "@._PR@C"[static_cast<int>(grid.terrain(cell))];
  const auto sign = [&](Cell cell) -> char& { return signs[grid.y(cell)][grid.x(cell)]; };
  for (const Cell cell : shelves) sign(cell) = 'S';
  for (const Cell cell : replenishment) sign(cell) = 'I';
  for (const auto& [cell, way] : arrows) sign(cell) = "^>v<"[way];
  return signs;
}

Grid with_arrows(const Grid& grid, const std::map<Cell, Heading>& arrows) {
  std::vector<Ways> exits(grid.size());
  for (Cell cell = 0; cell < grid.size(); ++cell) exits[cell] = grid.exits(cell);
  for (const auto& [cell, heading] : arrows) {
    const Ways against = way_bit(opposite(heading));
    exits[cell] &= ~against;
    if (grid.is_entered_from(cell, heading)) exits[grid.next(cell, heading)] &= ~against;
  }
  return grid.with_exits(std::move(exits));
}

FloorPlan parse_rows(std::span<const std::string> rows, const std::string& name) {
  const LineReader no_file("", name);
  std::vector<Line> lines;
  for (const std::string& row : rows) add_row(no_file, lines, {static_cast<int>(lines.size()) + 1, row});
  if (rows.empty() || rows[0].empty()) throw InputError(name + ": the first row has no cells");
  return read_rows(no_file, lines, rows[0].size(), kLayout);
}

FloorPlan parse_map(std::string_view text, const std::string& name) {
  LineReader lines(text, name);
  const std::string first_line =
      lower_case(LineReader(lines).expect("the first row of the map").text.substr(0, 8));
  if (is_sorting_centre(lines)) return parse_sorting_centre(lines);
  if (is_moving_ai_header(first_line)) return parse_moving_ai(lines);
  if (first_line == "version ") throw InputError(name + ": this is a MovingAI scenario, and not a map");
  if (first_line[0] == '{' || first_line[0] == '/') return parse_lsmart(text, lines);
  if (first_line[0] >= '0' && first_line[0] <= '9') return parse_rhcr(lines);
  const std::vector<Line> rows = remaining_rows(lines);
  return read_rows(lines, rows, rows.front().text.size(), kLayout);
}

}  // namespace kinofleet
