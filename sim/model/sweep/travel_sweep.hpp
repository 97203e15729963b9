#pragma once

#include <array>
#include <optional>
#include <vector>

#include <boost/align/aligned_allocator.hpp>

#include "kinofleet/sim/model/sweep/kernel.hpp"
#include "kinofleet/sim/model/sweep/region.hpp"
#include "kinofleet/sim/model/travel_times.hpp"

namespace kinofleet {

/// Computes travel times by sweeping all rows, then all columns, until nothing improves. That takes as many
/// sweeps as the most winding fastest route has turns, and each sweep works on many lines at once.
/// It keeps its work space between tables, so one object serves one thread.
class TravelSweep {
 public:
  /// The vector widths that this CPU can run, widest first.
  static std::vector<int> supported_lanes();

  TravelSweep(const Grid& grid, const Kinematics& kinematics, bool loaded, const Tolls* tolls = nullptr,
              int lanes = supported_lanes().front());

  void fill(TravelTable& table, Cell goal, std::optional<Heading> heading);

  /// A rough table, of the routes that keep within the region.
  void fill_roughly(TravelTable& table, Cell goal, const Region& region);

  /// A rough table of the whole floor, that leads to the nearest cell of `target`.
  void fill_towards(TravelTable& table, const Region& target);

  /// What a table to `to` would give for `from`. None if the route may stray far, so that it takes a table to
  /// tell.
  std::optional<Time> time_if_direct(Cell from, Cell to);

  /// What a table to `goal` would give for these cells. Empty if one is so far off that it takes a table to
  /// tell.
  std::vector<Time> times_to(Cell goal, std::span<const Cell> cells);

  /// A robot can be at rest in `from`, facing each way, at the times `ready`. Returns the same for `to`.
  /// It plays the trip backwards, so this sweep must have been made for the reversed floor and robot.
  std::array<Time, 4> earliest_arrivals(Cell from, const std::array<Time, 4>& ready, Cell to);

 private:
  static constexpr int kNoWay = TravelTable::kNoWay;

  /// No move or turn may cost more units than this, so that no sum overflows.
  static constexpr int kLargestCost = 1 << 27;

  /// A value above this may have neighbours that were mistaken for "no way".
  static constexpr int kLargestSafeValue = kNoWay - 2 * kLargestCost;

  static constexpr int kCoarserShift = 4;

  using Values = std::vector<int, boost::alignment::aligned_allocator<int, 64>>;

  struct AxisStore {
    int length = 0;
    const Kinematics* kinematics = nullptr;
    std::vector<int> moves;
    std::vector<sweep::Line> lines;  ///< For `moves`, or empty.
    Values blocks;                   ///< The costs of moves near zones. See sweep::Axis.
    Values blank;                    ///< `after_stop` before the first sweep.
    Values after_stop;
    Values towards_low;
    Values towards_high;
    Values tolls_low;
    Values tolls_high;
    Values open_low;
    Values open_high;
    std::vector<int> blocks_low;
    std::vector<int> blocks_high;
    std::vector<char> dirty;
  };

  [[nodiscard]] int index(int axis, int x, int y) const;
  [[nodiscard]] int units(Time time) const { return static_cast<int>(time >> shift_); }
  void use_unit(int shift);
  void cost_moves(Heading heading);
  void cost_moves_near_zones(Heading heading);
  void begin(Cell goal, const std::array<Time, 4>& after_arrival, const Region& region);
  void converge();
  void add_reversals();
  bool copy_to(TravelTable& table) const;
  void sweep_roughly(TravelTable& table, Cell goal, const Region& region, const Region& target);
  bool copy_roughly(TravelTable& table, const Region& region);
  [[nodiscard]] int largest_value() const;

  [[nodiscard]] TravelTable::Entry entry_at(int free_index) const {
    const auto& [columns, rows] = axes_;
    const auto [column, row] = free_cells_[free_index];
    return {columns.towards_low[column], rows.towards_high[row], columns.towards_high[column],
            rows.towards_low[row]};
  }

  [[nodiscard]] Time least_time_outside(Cell from, Cell to, int margin) const;
  std::optional<std::array<Time, 4>> arrivals_within(const Region& region, Cell from,
                                                     const std::array<Time, 4>& ready, Cell to);

  const Grid& grid_;
  const Kinematics& kinematics_;
  const Tolls* tolls_;
  int lanes_;
  sweep::Kernel kernel_;
  int shift_ = -1;  ///< Values count 2^shift_ microseconds.
  int finest_shift_ = 0;
  std::array<AxisStore, 2> axes_;               ///< North-south, then east-west.
  std::array<sweep::Axis, 2> views_{};          ///< Of those, for the kernel.
  std::vector<std::array<int, 2>> free_cells_;  ///< By free index: the cell's index along each axis.
};

}  // namespace kinofleet
