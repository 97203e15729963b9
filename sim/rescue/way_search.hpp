#pragma once

#include <array>
#include <span>
#include <vector>

#include "kinofleet/sim/model/topology.hpp"
#include "kinofleet/sim/rescue/shifts.hpp"

namespace kinofleet {

/// A robot at rest, as a piece of a sliding puzzle.
struct Piece {
  Cell cell = 0;
  Load load;
  int reluctance = 0;  ///< What moving it at all costs, in shifts.
};

/// Get one piece to its goal. The others may end anywhere.
struct Puzzle {
  const Grid& grid;
  std::vector<Piece> pieces;
  int hero = 0;                ///< The piece that has the goal.
  std::vector<int> distances;  ///< From each cell to that goal, for the hero.
  int near_enough = 0;         ///< A cell this near to the goal will do.

  /// For pieces without and with a shelf, by cell: whether one that is pushed there could never get back to
  /// work. Empty if there are no such cells.
  std::array<std::vector<bool>, 2> traps = {};
};

struct Way {
  enum class Verdict : std::uint8_t { found, none_exists, none_found };

  Verdict verdict = Verdict::none_found;
  std::vector<Shift> shifts = {};
};

/// A best-first search of the joint states. At first only the hero moves, and pushes aside those in its way.
/// Then ever more of the pieces around it may make any move, and in the end all, which makes it complete.
/// Each of those rounds takes up to `effort` steps: cells looked at, and shifts tried.
Way find_way(const Puzzle& puzzle, std::int64_t effort);

/// The pieces on a shortest way of the hero's, nearest first.
std::vector<int> pieces_in_the_way(const Puzzle& puzzle);

}  // namespace kinofleet
