#include "kinofleet/scenarios/hall.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// Fewer plain cells that shelves cut off are a nook, and no way that anyone needs.
constexpr int kLargestNook = 3;

/// The road is where a loaded robot can drive from the stations and back. At first every cell of the pattern
/// gets a shelf. Some then go again, until the road reaches all that it must.
class HallFiller {
 public:
  HallFiller(const FloorPlan& hall, const BlockPattern& pattern)
      : hall_(hall), grid_(hall.grid), pattern_(pattern), is_shelf_(grid_.size()), is_needed_(grid_.size()) {
    const std::vector<int> regions = label_regions(grid_, true);
    std::vector<Cell> roots = grid_.cells_of(Terrain::station);
    const int largest = largest_region(regions);
    std::ranges::stable_partition(roots, [&](Cell cell) { return regions[cell] == largest; });
    const int region = roots.empty() ? largest : regions[roots[0]];
    for (const int each : regions) was_road_.push_back(each >= 0 && each == region);
    area_ = pattern.area.value_or(usual_area());
    for (Cell cell = 0; cell < grid_.size(); ++cell) note_need(cell);
    for (Cell cell = 0; cell < grid_.size(); ++cell)
      is_shelf_[cell] =
          is_plain(cell) && is_in_area(cell) && is_in_block_column(cell) && is_in_block_row(cell);
    root_ = roots.empty() ? middle_of_road() : roots[0];
  }

  FloorPlan fill() && {
    while (root_ != kNoCell && open_ways()) {
    }
    std::vector<Cell> shelves;
    for (Cell cell = 0; cell < grid_.size() && root_ != kNoCell; ++cell) {
      is_shelf_[cell] = is_shelf_[cell] && is_served(cell);
      if (is_shelf_[cell]) shelves.push_back(cell);
    }
    if (shelves.empty()) throw InputError(fmt::format("no shelf of this pattern has room in {}", hall_.name));
    FloorPlan filled = hall_;
    filled.grid = with_shelves();
    filled.shelves.insert(filled.shelves.end(), shelves.begin(), shelves.end());
    std::ranges::sort(filled.shelves);
    if (!pattern_.one_way) return filled;
    std::map<Cell, Heading> arrows = choose_arrows(filled.grid);
    filled.grid = with_arrows(filled.grid, arrows);
    filled.arrows.merge(arrows);
    return filled;
  }

 private:
  [[nodiscard]] std::array<int, 4> usual_area() const {
    std::array box = {grid_.width(), grid_.height(), 0, 0};
    for (Cell cell = 0; cell < grid_.size(); ++cell) {
      const int x = grid_.x(cell);
      const int y = grid_.y(cell);
      if (was_road_[cell])
        box = {std::min(box[0], x), std::min(box[1], y), std::max(box[2], x), std::max(box[3], y)};
    }
    return {box[0] + pattern_.aisle, box[1] + pattern_.aisle, box[2] - pattern_.aisle,
            box[3] - pattern_.aisle};
  }

  [[nodiscard]] int column(Cell cell) const { return grid_.x(cell) - area_[0]; }
  [[nodiscard]] int row(Cell cell) const { return grid_.y(cell) - area_[1]; }
  [[nodiscard]] bool is_in_area(Cell cell) const {
    return column(cell) >= 0 && row(cell) >= 0 && grid_.x(cell) <= area_[2] && grid_.y(cell) <= area_[3];
  }
  [[nodiscard]] bool is_in_block_column(Cell cell) const {
    return column(cell) % (pattern_.columns + pattern_.aisle) < pattern_.columns;
  }
  [[nodiscard]] bool is_in_block_row(Cell cell) const {
    return row(cell) % (pattern_.rows + pattern_.aisle) < pattern_.rows;
  }
  [[nodiscard]] bool is_plain(Cell cell) const { return was_road_[cell] && !is_needed_[cell]; }

  /// The edge of the map counts as a wall.
  [[nodiscard]] bool is_wall(Cell cell, Heading way, int cells) const {
    const int x = grid_.x(cell) + cells * std::array{0, 1, 0, -1}[way];
    const int y = grid_.y(cell) + cells * std::array{-1, 0, 1, 0}[way];
    return !grid_.contains(x, y) || !grid_.is_free(grid_.cell(x, y));
  }

  /// Whether it lies in a gap of a few cells between two long walls in line.
  [[nodiscard]] bool is_in_door(Cell cell, Heading along) const {
    constexpr int kWidest = 3;
    int gap = 1;
    for (const Heading side : {along, opposite(along)}) {
      int cells = 1;
      for (; gap <= kWidest && !is_wall(cell, side, cells); ++cells) ++gap;
      if (!is_wall(cell, side, cells + 1) || !is_wall(cell, side, cells + 2)) return false;
    }
    return gap <= kWidest;
  }

  /// What the hall marks stays free, with the cells by which it is reached. So do doors.
  void note_need(Cell cell) {
    if (!grid_.is_free(cell)) return;
    const Terrain terrain = grid_.terrain(cell);
    const auto is_lane = [&](Heading way) { return grid_.is_one_way(cell, way); };
    if (terrain != Terrain::floor || hall_.arrows.contains(cell) || std::ranges::any_of(kHeadings, is_lane))
      is_needed_[cell] = true;
    for (const Heading way : kHeadings) {
      const bool is_way_in =
          (terrain != Terrain::floor && terrain != Terrain::parking) || is_in_door(cell, turned(way, 1));
      if (!is_way_in || is_wall(cell, way, 1)) continue;
      const Cell front = grid_.next(cell, way);
      is_needed_[cell] = is_needed_[front] = true;
      // Robots stand on a charger for long, so there must be a way round it.
      if (terrain == Terrain::charger && !is_wall(front, turned(way, 1), 1))
        is_needed_[grid_.next(front, turned(way, 1))] = true;
    }
  }

  [[nodiscard]] Grid with_shelves() const {
    std::vector<Terrain> terrain(grid_.size());
    std::vector<Ways> exits(grid_.has_closed_ways() ? grid_.size() : 0);
    for (Cell cell = 0; cell < grid_.size(); ++cell) {
      terrain[cell] = is_shelf_[cell] ? Terrain::storage : grid_.terrain(cell);
      if (!exits.empty()) exits[cell] = grid_.exits(cell);
    }
    return {grid_.width(), grid_.height(), std::move(terrain), std::move(exits)};
  }

  /// For a hall that has no station yet.
  [[nodiscard]] Cell middle_of_road() const {
    std::vector<int> regions = label_regions(with_shelves(), true);
    for (Cell cell = 0; cell < grid_.size(); ++cell) regions[cell] = was_road_[cell] ? regions[cell] : -1;
    if (std::ranges::max(regions) < 0) return kNoCell;
    return static_cast<Cell>(std::ranges::find(regions, largest_region(regions)) - regions.begin());
  }

  [[nodiscard]] bool is_road(Cell cell) const { return regions_[cell] == regions_[root_]; }

  [[nodiscard]] bool is_served(Cell shelf) const {
    return std::ranges::any_of(kHeadings, [&](Heading way) {
      return grid_.free_ahead(shelf, way) > 0 && grid_.is_entered_from(shelf, way) &&
             is_road(grid_.next(shelf, way));
    });
  }

  /// The ways from the root that pass the fewest shelves.
  struct Detours {
    std::vector<int> shelves;
    std::vector<Cell> before;
  };

  [[nodiscard]] Detours detours_on(const Grid& grid) const {
    Detours ways{std::vector(grid.size(), kNoWayThere), std::vector(grid.size(), kNoCell)};
    ways.shelves[root_] = 0;
    for (std::deque<Cell> open = {root_}; !open.empty();) {
      const Cell cell = open.front();
      open.pop_front();
      for (const Heading way : kHeadings) {
        if (grid.free_ahead(cell, way) == 0) continue;
        const Cell next = grid.next(cell, way);
        const int shelves = ways.shelves[cell] + (is_shelf_[next] ? 1 : 0);
        if (!was_road_[next] || shelves >= ways.shelves[next]) continue;
        ways.shelves[next] = shelves;
        ways.before[next] = cell;
        is_shelf_[next] ? open.push_back(next) : open.push_front(next);
      }
    }
    return ways;
  }

  /// Joins to the road each part that is cut off, if it is needed or serves more shelves than that costs.
  /// Returns whether it took any shelf away.
  bool open_ways() {
    struct Pocket {
      Cell cell = 0;
      int size = 0;
      bool is_needed = false;
      std::set<Cell> shelves;
    };
    regions_ = label_regions(with_shelves(), true);
    std::map<int, Pocket> pockets;
    for (Cell cell = 0; cell < grid_.size(); ++cell) {
      if (!was_road_[cell] || is_shelf_[cell] || is_road(cell)) continue;
      Pocket& pocket = pockets[regions_[cell]];
      pocket.cell = cell;
      pocket.is_needed = ++pocket.size > kLargestNook || pocket.is_needed || is_needed_[cell];
      for (const Heading way : kHeadings) {
        const Cell next = grid_.next(cell, way);
        if (grid_.free_ahead(cell, way) > 0 && is_shelf_[next] && !is_served(next))
          pocket.shelves.insert(next);
      }
    }
    if (pockets.empty()) return false;
    std::vector<Detours> both_ways = {detours_on(grid_)};
    if (grid_.has_closed_ways()) both_ways.push_back(detours_on(grid_.reversed()));
    const std::vector<bool> before = is_shelf_;
    for (const auto& [region, pocket] : pockets) {
      if (!pocket.is_needed && std::ssize(pocket.shelves) <= both_ways[0].shelves[pocket.cell]) continue;
      for (Detours& ways : both_ways) {
        for (Cell cell = pocket.cell; cell != kNoCell; cell = std::exchange(ways.before[cell], kNoCell))
          is_shelf_[cell] = false;
      }
    }
    return is_shelf_ != before;
  }

  /// Aisles take turns in direction, and crossings have none. Arrows go again round all that they cut off.
  [[nodiscard]] std::map<Cell, Heading> choose_arrows(const Grid& filled) const {
    const auto lane = [&](int place, int block) {
      return (place / (block + pattern_.aisle) * pattern_.aisle + place % (block + pattern_.aisle) - block) %
             2;
    };
    std::map<Cell, Heading> arrows;
    for (Cell cell = 0; cell < grid_.size(); ++cell) {
      if (!is_plain(cell) || !is_road(cell) || !is_in_area(cell) ||
          is_in_block_column(cell) == is_in_block_row(cell))
        continue;
      arrows[cell] = is_in_block_row(cell) ? std::array{kSouth, kNorth}[lane(column(cell), pattern_.columns)]
                                           : std::array{kEast, kWest}[lane(row(cell), pattern_.rows)];
    }
    for (std::size_t before = 0; std::exchange(before, arrows.size()) != arrows.size();) {
      const std::vector<int> regions = label_regions(with_arrows(filled, arrows), true);
      const auto is_cut_off = [&](Cell cell) { return is_road(cell) && regions[cell] != regions[root_]; };
      std::erase_if(arrows, [&](const auto& arrow) {
        const auto is_beyond = [&](Heading way) {
          return !is_wall(arrow.first, way, 1) && is_cut_off(grid_.next(arrow.first, way));
        };
        return is_cut_off(arrow.first) || is_beyond(arrow.second) || is_beyond(opposite(arrow.second));
      });
    }
    return arrows;
  }

  const FloorPlan& hall_;
  const Grid& grid_;
  const BlockPattern& pattern_;
  std::array<int, 4> area_{};
  std::vector<bool> was_road_;  ///< Before there were shelves.
  std::vector<bool> is_shelf_;
  std::vector<bool> is_needed_;
  std::vector<int> regions_;  ///< Of a loaded robot, between the shelves.
  Cell root_ = kNoCell;       ///< A cell of the road.
};

}  // namespace

void require_sound_block(int columns, int rows) {
  if (std::min(columns, rows) > 2)
    throw InputError(
        fmt::format("blocks of {}x{} have shelves that touch no aisle; make one side 1 or 2", columns, rows));
}

void fill_hall(FloorPlan& hall, const BlockPattern& pattern) {
  require_sound_block(pattern.columns, pattern.rows);
  if (hall.grid.free_count() == 0) throw InputError(hall.name + " has no free cell");
  hall = HallFiller(hall, pattern).fill();
}

}  // namespace kinofleet
