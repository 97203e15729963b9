#include "kinofleet/scenarios/formats/scen_file.hpp"

#include <map>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

constexpr int kLargest = 1'000'000'000;

StartAndGoal read_trip(const LineReader& lines, const Line& line, const Grid& grid) {
  if (line.text.size() > 10'000) lines.refuse(line, "this line is too long for a scenario");
  const std::vector<std::string_view> fields = words(line.text);
  if (fields.size() < 8) {
    lines.refuse(line, fmt::format("expected 8 or 9 fields (bucket, map, width, height, start x and y, goal "
                                   "x and y, and perhaps a length), found {}",
                                   fields.size()));
  }
  // Counted from the end, as the map's name may hold spaces. Where its size stands tells whether a length
  // follows.
  const auto has_size_at = [&](std::size_t from_end) {
    return fields[fields.size() - from_end] == std::to_string(grid.width()) &&
           fields[fields.size() - from_end + 1] == std::to_string(grid.height());
  };
  const bool has_length = fields.size() > 8 && (has_size_at(7) || !has_size_at(6));
  const auto field = [&](int from_end, const char* what) {
    return lines.integer(line, fields[fields.size() - from_end + (has_length ? 0 : 1)], what, -kLargest,
                         kLargest);
  };
  const std::array start = {field(5, "the start's x"), field(4, "the start's y")};
  const std::array goal = {field(3, "the goal's x"), field(2, "the goal's y")};
  const auto is_free = [&](int x, int y) { return grid.contains(x, y) && grid.is_free(grid.cell(x, y)); };
  for (const auto& [what, at] : {std::pair{"start", start}, std::pair{"goal", goal}}) {
    if (is_free(at[0], at[1])) continue;
    const bool fits_swapped = is_free(start[1], start[0]) && is_free(goal[1], goal[0]);
    lines.refuse(line,
                 fmt::format("the {} [{}, {}] is {}{}", what, at[0], at[1],
                             grid.contains(at[0], at[1]) ? "on a wall" : "off the map",
                             fits_swapped ? "; it would fit with x and y swapped (x is the column)" : ""));
  }
  const std::array size = {field(7, "the width"), field(6, "the height")};
  if (size != std::array{grid.width(), grid.height()}) {
    lines.refuse(line,
                 fmt::format("this line is for a map {} wide and {} high, but the map is {} wide and {} high",
                             size[0], size[1], grid.width(), grid.height()));
  }
  return {grid.cell(start[0], start[1]), grid.cell(goal[0], goal[1])};
}

}  // namespace

std::vector<StartAndGoal> parse_scen(std::string_view text, const std::string& name, const Grid& grid,
                                     int count) {
  LineReader lines(text, name);
  const Line header = LineReader(lines).expect("the first agent");
  const std::vector<std::string_view> version = words(header.text.substr(0, 1000));
  if (lower_case(version[0]) == "version") {
    if (version.size() != 2 || (version[1] != "1" && version[1] != "1.0"))
      lines.refuse(header, "expected \"version 1\", found " + quote(header.text));
    lines.next();
  }
  const std::vector<int> regions = label_regions(grid, false);
  std::map<Cell, int> start_lines;
  std::map<Cell, int> goal_lines;
  std::vector<StartAndGoal> trips;
  while (std::ssize(trips) < count) {
    const Line line = lines.expect(fmt::format("all {} agents have a line: it has {}", count, trips.size()));
    const StartAndGoal trip = trips.emplace_back(read_trip(lines, line, grid));
    const auto require_own = [&](std::map<Cell, int>& used, Cell cell, const char* what) {
      if (const auto [first, is_new] = used.emplace(cell, line.number); !is_new) {
        lines.refuse(line, fmt::format("the {0} {1} is also the {0} on line {2}", what, grid.name(cell),
                                       first->second));
      }
    };
    require_own(start_lines, trip.start, "start");
    require_own(goal_lines, trip.goal, "goal");
    if (regions[trip.start] != regions[trip.goal]) {
      lines.refuse(
          line, fmt::format("the goal {} cannot be reached from the start {}{}", grid.name(trip.goal),
                            grid.name(trip.start), grid.has_closed_ways() ? ", or no way leads back" : ""));
    }
  }
  return trips;
}

}  // namespace kinofleet
