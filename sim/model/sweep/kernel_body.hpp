#pragma once

#include <utility>

#include "kinofleet/sim/model/sweep/kernel.hpp"

namespace kinofleet::sweep {

/// `Vector` is a compiler vector of ints. Each instruction set has its own width, and so its own symbols.
template <typename Vector>
class VectorKernel {
 public:
  static bool sweep(const Axis& axis, const Axis& other, const Costs& costs) {
    bool gained = false;
    const int length = (other.end_strip - other.first_strip) * kLanes;
    for (int strip = axis.first_strip; strip < axis.end_strip; ++strip) {
      if (axis.dirty[strip] == 0) continue;
      axis.dirty[strip] = 0;
      const int first = (strip * axis.length + other.first_strip * kLanes) * kLanes;
      const int last = first + (length - 1) * kLanes;
      axis.after_stop[axis.goal_index] = axis.goal_towards_low;
      sweep_strip<kLanes>({axis.after_stop, axis.towards_low, axis.tolls_low, axis.open_low, axis.blocks_low},
                          first, length, costs);
      axis.after_stop[axis.goal_index] = axis.goal_towards_high;
      sweep_strip<-kLanes>(
          {axis.after_stop, axis.towards_high, axis.tolls_high, axis.open_high, axis.blocks_high}, last,
          length, costs);
      axis.after_stop[axis.goal_index] = 0;  // Nothing improves on it, so the goal never counts as a gain.
      for (int tile = other.first_strip; tile < other.end_strip; ++tile) {
        if (!carry_over(axis, strip, other, tile, costs)) continue;
        other.dirty[tile] = 1;
        gained = true;
      }
    }
    return gained;
  }

  static void add_reversals(const Axis& axis, const Axis& other, int reversal) {
    const auto toll = [](const int* tolls, int at) { return tolls == nullptr ? Vector{} : load(tolls + at); };
    const auto is_closed = [&](const int* open, int from, int to) {
      const Vector blocked = load(axis.after_stop + to) == kBlocked;
      return open == nullptr ? blocked : blocked | ~load(open + from);
    };
    for (int strip = axis.first_strip; strip < axis.end_strip; ++strip) {
      for (int position = other.first_strip * kLanes + 1; position < other.end_strip * kLanes; ++position) {
        const int high = (strip * axis.length + position) * kLanes;
        const int low = high - kLanes;
        const Vector going_down = load(axis.towards_low + high);
        const Vector going_up = load(axis.towards_high + low);
        store(axis.towards_low + high,
              is_closed(axis.open_low, high, low) != 0
                  ? going_down
                  : least(going_down, going_up + reversal + toll(axis.tolls_low, high)));
        store(axis.towards_high + low,
              is_closed(axis.open_high, low, high) != 0
                  ? going_up
                  : least(going_up, going_down + reversal + toll(axis.tolls_high, low)));
      }
    }
  }

  static int largest(const Axis& axis, const Axis& other, int cells, int no_way) {
    const int end = other.end_strip * kLanes < cells ? other.end_strip * kLanes : cells;
    Vector highest{};
    for (int strip = axis.first_strip; strip < axis.end_strip; ++strip) {
      for (int position = other.first_strip * kLanes; position < end; ++position) {
        const int at = (strip * axis.length + position) * kLanes;
        const Vector low = load(axis.towards_low + at);
        const Vector high = load(axis.towards_high + at);
        highest = ((low < no_way) & (low > highest)) != 0 ? low : highest;
        highest = ((high < no_way) & (high > highest)) != 0 ? high : highest;
      }
    }
    int result = 0;
    for (int lane = 0; lane < kLanes; ++lane) result = highest[lane] > result ? highest[lane] : result;
    return result;
  }

 private:
  static constexpr int kLanes = sizeof(Vector) / sizeof(int);

  static Vector load(const int* from) {
    Vector values;
    __builtin_memcpy(&values, from, sizeof values);
    return values;
  }
  static void store(int* to, Vector values) { __builtin_memcpy(to, &values, sizeof values); }
  static Vector least(Vector a, Vector b) { return a < b ? a : b; }

  /// The arrays of an axis for one of its two directions.
  struct Way {
    const int* after_stop;
    int* moving;
    const int* tolls;
    const int* open;
    const int* blocks;
  };

  /// Adds whether the way has tolls, closed ways and zones to `Has`, one after the other.
  template <int Stride, bool... Has>
  static void sweep_strip(const Way& way, int start, int length, const Costs& costs) {
    if constexpr (sizeof...(Has) == 2) {
      if (costs.lines != nullptr) return sweep_by_lines<Stride, Has...>(way, start, length, costs);
    }
    if constexpr (sizeof...(Has) == 3) {
      sweep_by_moves<Stride, Has...>(way, start, length, costs);
    } else if ((sizeof...(Has) == 0 ? way.tolls : sizeof...(Has) == 1 ? way.open : way.blocks) == nullptr) {
      sweep_strip<Stride, Has..., false>(way, start, length, costs);
    } else {
      sweep_strip<Stride, Has..., true>(way, start, length, costs);
    }
  }

  /// Walks away from the end that the robot faces, so the cells ahead of it are the ones just walked.
  template <int Stride, bool HasTolls, bool HasClosedWays, bool HasZones>
  static void sweep_by_moves(const Way& way, int start, int length, const Costs costs) {
    const auto [after_stop, moving, tolls, open, blocks] = way;
    const Vector no_way = Vector{} + costs.no_way;
    Vector free_ahead{};
    Vector long_move = no_way;
    for (int position = 0; position < length; ++position) {
      const int at = start + position * Stride;
      const int* block = HasZones ? costs.blocks + blocks[at / kLanes] : nullptr;
      if constexpr (HasClosedWays) free_ahead &= load(&open[at]);
      const int reach = position < costs.longest_short_move ? position : costs.longest_short_move;
      Vector best = no_way;
      Vector move = no_way;
      Vector paid{};
      if constexpr (HasTolls) long_move += load(&tolls[at]);
      for (int cells = 1, in_block = kLanes; cells <= reach; ++cells, in_block += kLanes) {
        if constexpr (HasTolls) paid += load(&tolls[at - (cells - 1) * Stride]);
        const Vector time = HasZones ? load(&block[in_block]) : Vector{} + costs.moves[cells];
        move = free_ahead >= cells ? load(&after_stop[at - cells * Stride]) + time + paid : no_way;
        best = least(best, move);
      }
      long_move += HasZones ? load(block) : Vector{} + costs.cruise;
      long_move = free_ahead >= costs.longest_short_move ? least(least(long_move, move), no_way) : no_way;
      store(&moving[at], least(best, long_move));
      free_ahead = load(&after_stop[at]) == kBlocked ? Vector{} : free_ahead + 1;
    }
  }

  /// The same, but it looks back at no cell. For each line it carries along the best stop ahead.
  template <int Stride, bool HasTolls, bool HasClosedWays>
  static void sweep_by_lines(const Way& way, int start, int length, const Costs costs) {
    const auto [after_stop, moving, tolls, open, blocks] = way;
    const Vector no_way = Vector{} + costs.no_way;
    // NOLINTBEGIN(modernize-avoid-c-arrays): see kernel.hpp
    Vector fixed[kLines];
    Vector per_cell[kLines];
    Vector best_stop[kLines];
    // NOLINTEND(modernize-avoid-c-arrays)
    for (int line = 0; line < kLines; ++line) {
      fixed[line] = Vector{} + costs.lines[line].fixed;
      per_cell[line] = Vector{} + costs.lines[line].per_cell;
      best_stop[line] = no_way;
    }
    Vector ahead = Vector{} + kBlocked;
    for (int position = 0; position < length; ++position) {
      const int at = start + position * Stride;
      if constexpr (HasClosedWays) ahead |= ~load(&open[at]);  // All bits set is kBlocked.
      const Vector toll = HasTolls ? load(&tolls[at]) : Vector{};
      Vector best = no_way;
      for (int line = 0; line < kLines; ++line) {
        best_stop[line] = ahead == kBlocked ? no_way : least(best_stop[line], ahead) + per_cell[line] + toll;
        best = least(best, best_stop[line] + fixed[line]);
      }
      store(&moving[at], best);
      ahead = load(&after_stop[at]);
    }
  }

  /// A move along the other axis can end in a quarter turn and a move along this one.
  static bool carry_over(const Axis& axis, int strip, const Axis& other, int tile, const Costs& costs) {
    Vector rows[kLanes];  // NOLINT(modernize-avoid-c-arrays): see kernel.hpp
    for (int row = 0; row < kLanes; ++row) {
      const int at = (strip * axis.length + tile * kLanes + row) * kLanes;
      rows[row] = least(load(axis.towards_low + at), load(axis.towards_high + at)) + costs.turn;
    }
    transpose(rows, std::make_integer_sequence<int, kLanes>());
    Vector changes{};
    for (int row = 0; row < kLanes; ++row) {
      const int at = (tile * other.length + strip * kLanes + row) * kLanes;
      const Vector before = load(other.after_stop + at);
      const Vector after = least(before, rows[row]);
      store(other.after_stop + at, after);
      changes |= before ^ after;
    }
    int changed = 0;
    for (int lane = 0; lane < kLanes; ++lane) changed |= changes[lane];
    return changed != 0;
  }

  /// A square matrix is transposed by log2(size) perfect shuffles of its rows.
  template <int... Lane>
  static void transpose(Vector* rows, std::integer_sequence<int, Lane...> /*lanes*/) {
    constexpr int kHalf = kLanes / 2;
    for (int round = 1; round < kLanes; round *= 2) {
      Vector shuffled[kLanes];  // NOLINT(modernize-avoid-c-arrays): see kernel.hpp
      for (int row = 0, to = 0; row < kHalf; ++row) {
        const Vector a = rows[row];
        const Vector b = rows[row + kHalf];
        shuffled[to++] = __builtin_shufflevector(a, b, (Lane / 2 + Lane % 2 * kLanes)...);
        shuffled[to++] = __builtin_shufflevector(a, b, (Lane / 2 + Lane % 2 * kLanes + kHalf)...);
      }
      for (int row = 0; row < kLanes; ++row) rows[row] = shuffled[row];
    }
  }
};

}  // namespace kinofleet::sweep
