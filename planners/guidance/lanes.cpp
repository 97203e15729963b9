#include "kinofleet/planners/guidance/lanes.hpp"

namespace kinofleet {
namespace {

/// A shorter stretch is the width of an aisle, not its length.
constexpr int kShortestLane = 4;

}  // namespace

std::vector<std::array<bool, 4>> find_unusual_ways(const Grid& grid) {
  std::vector<std::array<bool, 4>> unusual(grid.size());
  // Storage cells count as walls, since most traffic is loaded.
  const auto is_road = [&](int x, int y) {
    return grid.contains(x, y) && grid.is_passable(grid.cell(x, y), true);
  };
  for (const Heading way : {kEast, kSouth}) {
    const auto road = [&](int line, int at) { return way == kEast ? is_road(at, line) : is_road(line, at); };
    const int lines = way == kEast ? grid.height() : grid.width();
    const int length = way == kEast ? grid.width() : grid.height();
    std::vector<Heading> nearest_lane(length, way);
    for (int line = 0; line < lines; ++line) {
      for (int first = 0, end = 0; first < length; first = ++end) {
        while (road(line, end)) ++end;
        if (end - first < kShortestLane) continue;
        const Heading against = nearest_lane[(first + end) / 2];
        for (int at = first; at < end; ++at) {
          unusual[way == kEast ? grid.cell(at, line) : grid.cell(line, at)][against] = true;
          nearest_lane[at] = opposite(against);
        }
      }
    }
  }
  return unusual;
}

}  // namespace kinofleet
