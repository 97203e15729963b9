#pragma once

// The inner loop of the travel-time tables. It is compiled once for each instruction set, so this header
// and kernel_body.hpp use no inline library code: the linker could keep a copy that the CPU cannot run.

namespace kinofleet::sweep {

/// Marks a cell that cannot be entered. Being the least value, it survives every `min`.
inline constexpr int kBlocked = -1;

/// The grid seen along one axis. Lines of cells lie side by side in strips as wide as a vector, and a
/// value's index is `(strip * length + position) * lanes + lane`.
struct Axis {
  int strips;
  int length;         ///< Cells in a line, padded to whole vectors.
  int* after_stop;    ///< Time to go once a move along this axis has ended in the cell.
  int* towards_low;   ///< Time to go if the first action is a move towards position 0.
  int* towards_high;  ///< The same the other way.
  char* dirty;        ///< By strip: whether `after_stop` has changed since the strip was swept.
  int goal_index;
  int goal_towards_low;  ///< Time to go after arriving at the goal that way.
  int goal_towards_high;
};

struct Costs {
  const int* moves;  ///< By length in cells, up to `longest_short_move`.
  int longest_short_move;
  int cruise;  ///< Each cell beyond that.
  int turn;
  int no_way;
};

/// Sweeps the dirty strips of `axis` both ways and carries the gains over to `other`.
/// Returns whether there were any.
using Kernel = bool (*)(const Axis& axis, const Axis& other, const Costs& costs);

bool sweep_4_lanes(const Axis& axis, const Axis& other, const Costs& costs);
bool sweep_avx2(const Axis& axis, const Axis& other, const Costs& costs);
bool sweep_avx512(const Axis& axis, const Axis& other, const Costs& costs);

}  // namespace kinofleet::sweep
