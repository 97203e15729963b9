#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kinofleet {

/// A cell of a grid, numbered `y * width + x`.
using Cell = int;

inline constexpr Cell kNoCell = -1;

/// Clockwise from the heading towards row 0.
enum Heading : std::uint8_t { kNorth, kEast, kSouth, kWest };

inline constexpr std::array<Heading, 4> kHeadings = {kNorth, kEast, kSouth, kWest};

inline constexpr Heading turned(Heading heading, int quarters) {
  return static_cast<Heading>((heading + quarters) & 3);
}
inline constexpr Heading opposite(Heading heading) { return turned(heading, 2); }

/// Clockwise quarter turns, 0 to 3.
inline constexpr int quarters_between(Heading from, Heading to) { return (to - from) & 3; }

inline constexpr char heading_letter(Heading heading) { return "NESW"[heading]; }
std::optional<Heading> parse_heading(std::string_view letter);

/// A set of headings, a bit for each.
using Ways = std::uint8_t;
inline constexpr Ways kAllWays = 15;
inline constexpr Ways way_bit(Heading heading) { return static_cast<Ways>(1 << heading); }

struct Pose {
  Cell cell = 0;
  Heading heading = kEast;

  bool operator==(const Pose&) const = default;
};

/// A `blocked` cell holds a robot that is out for good.
enum class Terrain : std::uint8_t { wall, floor, storage, station, parking, blocked, charger };

/// The floor plan: a four-neighbour grid.
class Grid {
 public:
  /// `terrain` holds the rows one after the other. So does `exits`, with the ways out of each cell, unless
  /// all are open.
  Grid(int width, int height, std::vector<Terrain> terrain, std::vector<Ways> exits = {});

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int size() const { return width_ * height_; }

  [[nodiscard]] bool contains(std::int64_t x, std::int64_t y) const {
    return x >= 0 && y >= 0 && x < width_ && y < height_;
  }
  [[nodiscard]] Cell cell(int x, int y) const { return y * width_ + x; }
  [[nodiscard]] int x(Cell cell) const { return cell % width_; }
  [[nodiscard]] int y(Cell cell) const { return cell / width_; }

  [[nodiscard]] Terrain terrain(Cell cell) const { return terrain_[cell]; }
  [[nodiscard]] bool is_free(Cell cell) const { return terrain_[cell] != Terrain::wall; }

  /// Whether a robot may drive through: a loaded one keeps out of storage cells.
  [[nodiscard]] bool is_passable(Cell cell, bool loaded) const {
    return is_free(cell) && terrain_[cell] != Terrain::blocked &&
           !(loaded && terrain_[cell] == Terrain::storage);
  }

  /// What to add to a cell to get the next one ahead.
  [[nodiscard]] int step(Heading heading) const { return steps_[heading]; }

  /// The cell so many ahead. It must lie on the grid.
  [[nodiscard]] Cell next(Cell cell, Heading heading, int cells = 1) const {
    return cell + cells * steps_[heading];
  }

  /// The way from a cell to one next to it.
  [[nodiscard]] Heading heading_to(Cell from, Cell next) const {
    if (y(next) != y(from)) return next < from ? kNorth : kSouth;
    return next < from ? kWest : kEast;
  }

  /// Rows plus columns, whatever lies between.
  [[nodiscard]] int cells_apart(Cell a, Cell b) const {
    return std::abs(x(a) - x(b)) + std::abs(y(a) - y(b));
  }

  /// How many free cells lie straight ahead before a wall, a blocked cell, a closed way or the edge.
  [[nodiscard]] int free_ahead(Cell cell, Heading heading) const { return free_ahead_[cell][heading]; }

  /// Whether any way between two free cells is closed. Only then can `free_ahead` differ there and back.
  [[nodiscard]] bool has_closed_ways() const { return !exits_.empty(); }

  /// The ways that lead from the cell to a free one and are not closed.
  [[nodiscard]] Ways exits(Cell cell) const { return exits_.empty() ? free_neighbours(cell) : exits_[cell]; }

  /// Whether the neighbour on that side is passable, and has an open way to this cell.
  [[nodiscard]] bool is_entered_from(Cell cell, Heading side) const {
    if (exits_.empty()) return free_ahead(cell, side) > 0;
    return (free_neighbours(cell) & way_bit(side)) != 0 && is_passable(cell + step(side), false) &&
           (exits_[cell + step(side)] & way_bit(opposite(side))) != 0;
  }

  /// Whether a robot can drive one cell that way, and not back.
  [[nodiscard]] bool is_one_way(Cell cell, Heading heading) const {
    return free_ahead(cell, heading) > 0 && !is_entered_from(cell, heading);
  }

  /// Free cells are also numbered densely, which keeps per-cell tables small. Walls give -1.
  [[nodiscard]] int free_index(Cell cell) const { return free_index_[cell]; }
  [[nodiscard]] int free_count() const { return free_count_; }

  [[nodiscard]] std::vector<Cell> cells_of(Terrain terrain) const;

  [[nodiscard]] Grid with_blocked(Cell cell) const { return with_all_blocked({cell}); }
  [[nodiscard]] Grid with_all_blocked(const std::vector<Cell>& cells) const;
  [[nodiscard]] Grid with_exits(std::vector<Ways> exits) const {
    return {width_, height_, terrain_, std::move(exits)};
  }

  /// The floor with every one-way lane turned round.
  [[nodiscard]] Grid reversed() const;

  bool operator==(const Grid& other) const {
    return width_ == other.width_ && terrain_ == other.terrain_ && exits_ == other.exits_;
  }

  /// "[x, y]", for messages.
  [[nodiscard]] std::string name(Cell cell) const;

 private:
  [[nodiscard]] Ways free_neighbours(Cell cell) const;

  int width_;
  int height_;
  std::vector<Terrain> terrain_;
  std::vector<Ways> exits_;  ///< Empty unless a way is closed.
  std::array<int, 4> steps_;
  std::vector<std::array<std::uint16_t, 4>> free_ahead_;
  std::vector<int> free_index_;
  int free_count_ = 0;
};

}  // namespace kinofleet
