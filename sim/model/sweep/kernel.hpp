#pragma once

// The inner loop of the travel-time tables. It is compiled once for each instruction set, so this header
// and kernel_body.hpp use no inline library code: the linker could keep a copy that the CPU cannot run.

namespace kinofleet::sweep {

/// Marks a cell that cannot be entered. Being the least value, it survives every `min`.
inline constexpr int kBlocked = -1;

/// The grid seen along one axis. Lines of cells lie side by side in strips as wide as a vector, and a
/// value's index is `(strip * length + position) * lanes + lane`.
struct Axis {
  int first_strip;  ///< Only these are swept, and of each only the cells that the other axis's strips cross.
  int end_strip;
  int length;            ///< Cells in a line, padded to whole vectors.
  int* after_stop;       ///< Time to go once a move along this axis has ended in the cell.
  int* towards_low;      ///< Time to go if the first action is a move towards position 0.
  int* towards_high;     ///< The same the other way.
  const int* tolls_low;  ///< For leaving the cell towards position 0; null if there are no tolls.
  const int* tolls_high;
  const int* open_low;  ///< All bits set if the way towards position 0 is not closed; null if none is.
  const int* open_high;

  // Where there are zones, each vector of cells has a block of vectors in `Costs::blocks`: first `cruise`,
  // and then `moves` from 1 on. These say where it begins, by the index of the vector. They are null without
  // zones.
  const int* blocks_low;
  const int* blocks_high;
  char* dirty;  ///< By strip: whether `after_stop` has changed since the strip was swept.
  int goal_index;
  int goal_towards_low;  ///< Time to go after arriving at the goal that way.
  int goal_towards_high;
};

/// A move's cost as a straight line over its length.
struct Line {
  int fixed;
  int per_cell;
};
inline constexpr int kLines = 5;

struct Costs {
  const int* moves;  ///< By length in cells, up to `longest_short_move`.
  int longest_short_move;
  int cruise;  ///< Each cell beyond that.
  int turn;
  int no_way;
  const int* blocks;

  /// If not null, `kLines` lines whose least is the cost of every move. Sweeps are then much quicker.
  const Line* lines;
};

struct Kernel {
  /// Sweeps the dirty strips of `axis` both ways and carries the gains over to `other`.
  /// Returns whether there were any.
  bool (*sweep)(const Axis& axis, const Axis& other, const Costs& costs);

  /// Sweeps leave out "one cell ahead, turn round and come back", which costs `reversal`. No fastest route
  /// has it, but it may be the best that starts with a move that way.
  void (*add_reversals)(const Axis& axis, const Axis& other, int reversal);

  /// The highest time to go along `axis` that is below `no_way`, in the first `cells` of its lines.
  int (*largest)(const Axis& axis, const Axis& other, int cells, int no_way);
};

extern const Kernel kFourLanes;
extern const Kernel kAvx2;
extern const Kernel kAvx512;

}  // namespace kinofleet::sweep
