#pragma once

#include <cstdint>
#include <vector>

#include "kinofleet/sim/rescue/way_search.hpp"

namespace kinofleet {

/// A puzzle's pieces as a search moves them about and takes its moves back.
class Board {
 public:
  static constexpr int kEmpty = -1;

  explicit Board(const Puzzle& puzzle);

  [[nodiscard]] Cell cell_of(int piece) const { return cells_[piece]; }
  [[nodiscard]] int piece_at(Cell cell) const { return occupants_[cell]; }
  [[nodiscard]] bool may_go(int piece, Cell from, Heading way) const;

  /// Cells that the hero has yet to cover.
  [[nodiscard]] int remaining() const;

  /// The same for two states that differ only in which of two like pieces is where.
  [[nodiscard]] std::uint64_t hash() const { return hash_; }

  /// The shifts that led here, and what they cost.
  [[nodiscard]] const std::vector<Shift>& history() const { return history_; }
  [[nodiscard]] int cost() const { return undo_.empty() ? 0 : undo_.back().cost; }

  /// Cells looked at and shifts made so far.
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  /// `to` is an empty neighbour of the piece's cell.
  void shift(int piece, Cell to);
  void take_back_to(std::size_t shifts);

  /// Empties a cell by moving its piece, and those behind it, towards the nearest empty cell that is not
  /// `kept_clear`. The hero stays. Returns false, having moved nothing, if there is no such cell.
  bool vacate(Cell cell, std::span<const Cell> kept_clear = {});

  /// The cells of a shortest way for the hero, which avoids pieces and turns where it has the choice.
  [[nodiscard]] std::vector<Cell> hero_route() const;

 private:
  struct Undo {
    Cell from;
    int cost;  ///< Of the history up to and with this shift.
  };
  struct Reached {
    Cell cell;
    int parent;  ///< In the flood's queue.
    int mover;   ///< The last piece on the way here, which would drive through this cell.
  };

  void place(int piece, Cell cell);
  void shift_along(int hole);

  const Puzzle& puzzle_;
  std::vector<Cell> cells_;     ///< By piece.
  std::vector<int> occupants_;  ///< By cell.
  std::uint64_t hash_ = 0;
  std::vector<Shift> history_;
  std::vector<Undo> undo_;
  std::int64_t steps_ = 0;

  std::vector<Reached> flood_;
  std::vector<std::int64_t> flooded_;  ///< By cell: the last flood that came there.
  std::int64_t floods_ = 0;
};

}  // namespace kinofleet
