#include "kinofleet/sim/model/grid.hpp"

#include <stdexcept>

#include <fmt/core.h>

namespace kinofleet {

std::optional<Heading> parse_heading(std::string_view letter) {
  const auto at = letter.size() == 1 ? std::string_view("NESWnesw").find(letter) : std::string_view::npos;
  if (at == std::string_view::npos) return std::nullopt;
  return kHeadings[at % 4];
}

Grid::Grid(int width, int height, std::vector<Terrain> terrain, std::vector<Ways> exits)
    : width_(width),
      height_(height),
      terrain_(std::move(terrain)),
      steps_{-width, 1, width, -1},
      free_ahead_(terrain_.size()),
      free_index_(terrain_.size(), -1) {
  if (width < 1 || height < 1 || std::ssize(terrain_) != std::int64_t{width} * height) {
    throw std::invalid_argument("a grid needs width * height cells");
  }
  if (!exits.empty() && exits.size() != terrain_.size())
    throw std::invalid_argument("a grid needs exits for all cells or none");
  bool is_any_closed = false;
  for (Cell cell = 0; cell < std::ssize(exits); ++cell) {
    exits[cell] &= free_neighbours(cell);
    is_any_closed = is_any_closed || exits[cell] != free_neighbours(cell);
  }
  if (is_any_closed) exits_ = std::move(exits);
  const auto extend = [&](Cell cell, Heading heading, bool inside) {
    const Cell next = cell + step(heading);
    if (inside && is_passable(next, false) && (exits_.empty() || (exits_[cell] & way_bit(heading)) != 0)) {
      free_ahead_[cell][heading] = static_cast<std::uint16_t>(free_ahead_[next][heading] + 1);
    }
  };
  for (Cell cell = 0; cell < size(); ++cell) {
    if (is_free(cell)) free_index_[cell] = free_count_++;
    extend(cell, kNorth, y(cell) > 0);
    extend(cell, kWest, x(cell) > 0);
  }
  for (Cell cell = size() - 1; cell >= 0; --cell) {
    extend(cell, kSouth, y(cell) + 1 < height_);
    extend(cell, kEast, x(cell) + 1 < width_);
  }
}

std::vector<Cell> Grid::cells_of(Terrain terrain) const {
  std::vector<Cell> cells;
  for (Cell cell = 0; cell < size(); ++cell) {
    if (terrain_[cell] == terrain) cells.push_back(cell);
  }
  return cells;
}

Grid Grid::with_all_blocked(const std::vector<Cell>& cells) const {
  std::vector<Terrain> terrain = terrain_;
  for (const Cell cell : cells) terrain[cell] = Terrain::blocked;
  return {width_, height_, std::move(terrain), exits_};
}

Ways Grid::free_neighbours(Cell cell) const {
  const std::array inside = {y(cell) > 0, x(cell) + 1 < width_, y(cell) + 1 < height_, x(cell) > 0};
  Ways ways = 0;
  for (const Heading way : kHeadings) {
    if (is_free(cell) && inside[way] && is_free(cell + step(way))) ways |= way_bit(way);
  }
  return ways;
}

Grid Grid::reversed() const {
  std::vector<Ways> exits(exits_.size());
  for (Cell cell = 0; cell < std::ssize(exits); ++cell) {
    for (const Heading way : kHeadings) {
      if ((exits_[cell] & way_bit(way)) != 0) exits[cell + step(way)] |= way_bit(opposite(way));
    }
  }
  return with_exits(std::move(exits));
}

std::string Grid::name(Cell cell) const { return fmt::format("[{}, {}]", x(cell), y(cell)); }

}  // namespace kinofleet
