#pragma once

#include <array>
#include <optional>
#include <vector>

#include <boost/align/aligned_allocator.hpp>

#include "kinofleet/sim/model/sweep/kernel.hpp"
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

  /// A robot can be at rest in `from`, facing each way, at the times `ready`. Returns the same for `to`.
  /// It plays the trip backwards, so this sweep must have been made for the reversed floor.
  std::array<Time, 4> earliest_arrivals(Cell from, const std::array<Time, 4>& ready, Cell to);

 private:
  using Values = std::vector<int, boost::alignment::aligned_allocator<int, 64>>;

  struct AxisStore {
    int length = 0;
    Values blank;  ///< `after_stop` before the first sweep.
    Values after_stop;
    Values towards_low;
    Values towards_high;
    Values tolls_low;
    Values tolls_high;
    Values open_low;
    Values open_high;
    std::vector<char> dirty;
  };

  [[nodiscard]] int index(int axis, int x, int y) const;
  [[nodiscard]] int units(Time time) const { return static_cast<int>(time >> shift_); }
  [[nodiscard]] int moving_from(Cell cell, Heading heading) const;
  void use_unit(int shift);
  void converge(Cell goal, const std::array<Time, 4>& after_arrival);
  bool copy_to(TravelTable& table) const;

  const Grid& grid_;
  const Kinematics& kinematics_;
  const Tolls* tolls_;
  int lanes_;
  sweep::Kernel kernel_;
  int shift_ = -1;  ///< Values count 2^shift_ microseconds.
  int finest_shift_ = 0;
  std::vector<int> moves_;
  std::array<AxisStore, 2> axes_;               ///< North-south, then east-west.
  std::array<sweep::Axis, 2> views_{};          ///< Of those, for the kernel.
  std::vector<std::array<int, 2>> free_cells_;  ///< By free index: the cell's index along each axis.
};

}  // namespace kinofleet
