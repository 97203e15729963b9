#include "kinofleet/scenarios/formats/exits_file.hpp"

#include <charconv>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {

void apply_exits(FloorPlan& floor, std::string_view text, const std::string& name) {
  const Grid& grid = floor.grid;
  LineReader lines(text, name);
  std::vector<Ways> exits;
  floor.exits_name = name;
  for (int y = 0; y < grid.height(); ++y) {
    const Line row =
        lines.expect(fmt::format("all {} rows of the map have a line: it has {}", grid.height(), y));
    floor.exits_lines.push_back(row.number);
    for (std::size_t x = 0; x < row.text.size(); ++x) {
      Ways ways = 0;
      if (std::from_chars(row.text.data() + x, row.text.data() + x + 1, ways, 16).ec != std::errc()) {
        lines.refuse(
            row, fmt::format("{} in column {} is no hex digit; a cell has the sum of N 1, E 2, S 4 and W 8",
                             quote(row.text.substr(x, 1)), x + 1));
      }
      if (std::ssize(row.text) == grid.width())
        exits.push_back(ways & grid.exits(static_cast<Cell>(exits.size())));
    }
    if (std::ssize(row.text) != grid.width())
      lines.refuse(
          row, fmt::format("this row has {} cells, but the map is {} wide", row.text.size(), grid.width()));
  }
  if (const auto more = lines.next())
    lines.refuse(*more, fmt::format("the map has only {} rows", grid.height()));
  floor.grid = grid.with_exits(std::move(exits));
}

}  // namespace kinofleet
