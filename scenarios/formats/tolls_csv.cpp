#include "kinofleet/scenarios/formats/tolls_csv.hpp"

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/core.h>

#include "kinofleet/scenarios/files/csv.hpp"
#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

Cell read_tolled_cell(const CsvReader& csv, std::size_t x_column, std::size_t y_column,
                      const FloorPlan& floor) {
  const Grid& grid = floor.grid;
  const int x = csv.whole_number(x_column, 0, kLongestMapSide);
  const int y = csv.whole_number(y_column, 0, kLongestMapSide);
  if (grid.contains(x, y)) return grid.cell(x, y);
  csv.refuse(fmt::format("[{}, {}] is off {}, which is {} wide and {} high{}", x, y, floor.name, grid.width(),
                         grid.height(),
                         grid.contains(y, x) ? "; it would fit with x and y swapped (x is the column)" : ""));
}

}  // namespace

Tolls::Table parse_tolls_csv(std::string_view text, const std::string& name, const FloorPlan& floor,
                             std::vector<std::string>& notes) {
  const Grid& grid = floor.grid;
  CsvReader csv(text, name, {"x", "y", "heading", "seconds"});
  csv.note_unused({}, notes);
  const auto [x, y, heading, seconds] = csv.required_columns<4>();
  Tolls::Table tolls(grid.size());
  std::vector<std::array<int, 4>> lines(grid.size());
  std::vector<int> idle_lines;
  while (csv.next_row()) {
    const Cell cell = read_tolled_cell(csv, x, y, floor);
    const auto way = parse_heading(boost::to_upper_copy(std::string(csv.text(heading))));
    if (!way) csv.refuse("the heading must be N, E, S or W, and is " + quote(csv.text(heading)));
    if (const int earlier = lines[cell][*way]; earlier > 0)
      csv.refuse(fmt::format("line {} is for leaving {} to the {} too", earlier, grid.name(cell),
                             heading_letter(*way)));
    lines[cell][*way] = csv.line();
    tolls[cell][*way] = from_seconds(csv.number(seconds, 0, Tolls::kMostFromUser));
    if (tolls[cell][*way] > 0 && (!grid.is_free(cell) || grid.free_ahead(cell, *way) == 0))
      idle_lines.push_back(csv.line());
  }
  if (!idle_lines.empty())
    notes.push_back(fmt::format(
        "{}:{}: no robot can leave this cell that way, so the toll has no effect{}", name, idle_lines[0],
        idle_lines.size() > 1 ? fmt::format("; nor have {} more", idle_lines.size() - 1) : ""));
  return tolls;
}

}  // namespace kinofleet
