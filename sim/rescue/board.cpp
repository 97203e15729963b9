#include "kinofleet/sim/rescue/board.hpp"

#include <algorithm>

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

Board::Board(const Puzzle& puzzle)
    : puzzle_(puzzle), occupants_(puzzle.grid.size(), kEmpty), flooded_(puzzle.grid.size()) {
  for (const Piece& piece : puzzle.pieces) {
    occupants_[piece.cell] = static_cast<int>(cells_.size());
    cells_.push_back(piece.cell);
  }
}

bool Board::may_go(int piece, Cell from, Heading way) const {
  const Load& load = puzzle_.pieces[piece].load;
  const std::vector<bool>& traps = puzzle_.traps[load.has_shelf ? 1 : 0];
  return can_step(puzzle_.grid, from, way, load) && puzzle_.grid.terrain(from) != Terrain::blocked &&
         (traps.empty() || piece == puzzle_.hero || traps[from] || !traps[puzzle_.grid.next(from, way)]);
}

int Board::remaining() const {
  return std::max(0, puzzle_.distances[cells_[puzzle_.hero]] - puzzle_.near_enough);
}

void Board::place(int piece, Cell cell) {
  const Load& load = puzzle_.pieces[piece].load;
  const std::uint64_t kind = piece == puzzle_.hero ? 0 : load.has_shelf ? 3 + load.shelf_cell : 1;
  for (const Cell changed : {cells_[piece], cell}) hash_ ^= Random(kind, Stream::repairs, changed)();
  occupants_[cells_[piece]] = kEmpty;
  occupants_[cell] = piece;
  cells_[piece] = cell;
}

void Board::shift(int piece, Cell to) {
  const Piece& at_first = puzzle_.pieces[piece];
  undo_.push_back({cells_[piece], cost() + 1 + (cells_[piece] == at_first.cell ? at_first.reluctance : 0)});
  history_.push_back({piece, to});
  place(piece, to);
  ++steps_;
}

void Board::take_back_to(std::size_t shifts) {
  for (; history_.size() > shifts; history_.pop_back(), undo_.pop_back())
    place(history_.back().robot, undo_.back().from);
}

/// Each piece on the flood's way to the hole moves up to the place of the one ahead of it.
void Board::shift_along(int hole) {
  std::vector<Cell> way;
  for (int index = hole; index >= 0; index = flood_[index].parent) {
    const Cell cell = flood_[index].cell;
    if (const int piece = occupants_[cell]; piece != kEmpty) {
      for (; !way.empty(); way.pop_back()) shift(piece, way.back());
    }
    way.push_back(cell);
  }
}

bool Board::vacate(Cell cell, std::span<const Cell> kept_clear) {
  flooded_[cell] = flooded_[cells_[puzzle_.hero]] = ++floods_;
  flood_.assign({{cell, -1, occupants_[cell]}});
  for (int index = 0; index < std::ssize(flood_); ++index, ++steps_) {
    const auto [from, parent, mover] = flood_[index];
    if (occupants_[from] == kEmpty && std::ranges::find(kept_clear, from) == kept_clear.end()) {
      shift_along(index);
      return true;
    }
    for (const Heading way : kHeadings) {
      const Cell next = puzzle_.grid.next(from, way);
      if (!may_go(mover, from, way) || flooded_[next] == floods_) continue;
      flooded_[next] = floods_;
      flood_.push_back({next, index, occupants_[next] == kEmpty ? mover : occupants_[next]});
    }
  }
  return false;
}

std::vector<Cell> Board::hero_route() const {
  const Grid& grid = puzzle_.grid;
  std::vector<Cell> route;
  Pose pose{cells_[puzzle_.hero]};
  while (puzzle_.distances[pose.cell] > puzzle_.near_enough) {
    pose.heading = std::ranges::min(kHeadings, {}, [&](Heading way) {
      if (!leads_nearer(grid, puzzle_.distances, pose.cell, way)) return 4;
      return (occupants_[grid.next(pose.cell, way)] == kEmpty ? 0 : 2) + (way == pose.heading ? 0 : 1);
    });
    route.push_back(pose.cell += grid.step(pose.heading));
  }
  return route;
}

}  // namespace kinofleet
