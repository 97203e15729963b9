#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "kinofleet/sim/model/cell_size.hpp"
#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/limits.hpp"
#include "kinofleet/sim/model/speed_profile.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// The times of a robot's turns and fastest moves, worked out once so that searches only look them up.
/// With zones or rectangular cells, a move depends on where it starts: ask `from(pose)` about it. This
/// object's own times are then lower bounds.
class Kinematics {
 public:
  /// `longest_move` is in cells. With a `braking_margin`, a move occupies a cell from when it could no longer
  /// stop short of it: a robot that plans so need not slow down for one ahead that might yet halt.
  Kinematics(const Limits& limits, double cell_size, int longest_move, bool braking_margin = false);

  /// A robot that has these moves along each axis. It may be the same for both.
  static Kinematics by_axis(Kinematics north_south, Kinematics east_west);

  /// The robot of grid planners: every cell takes one `step`, with no need to speed up or brake.
  /// In a zone, a cell takes as much longer as it does for the `real` robot.
  static Kinematics unit_steps(Time step, Time turn_90, Time turn_180, int longest_move,
                               const Kinematics* real = nullptr);

  /// The same robot on a floor with these zones.
  [[nodiscard]] Kinematics in_zones(const Grid& grid, std::span<const Zone> zones) const;

  /// Whether any zone slows this robot down.
  [[nodiscard]] bool has_zones() const { return rays_ != nullptr; }

  /// For the moves that start at this pose. It lasts as long as this object or a copy does.
  [[nodiscard]] const Kinematics& from(Pose pose) const {
    const Kinematics& axis = along(pose.heading);
    return axis.has_zones() ? axis.zoned_from(pose) : axis;
  }

  /// The same robot, if all cells were square and as long as they are this way.
  [[nodiscard]] const Kinematics& along(Heading way) const { return axes_ ? (*axes_)[way % 2] : *this; }

  /// How many cells ahead the first one lies that slows it: 0 for its own, and `kNoZone` if there is none.
  [[nodiscard]] int cells_to_zone(Pose pose) const;
  static constexpr int kNoZone = std::numeric_limits<int>::max();

  /// No move over so many cells takes longer, wherever it starts.
  [[nodiscard]] Time longest_move_time(int cells) const;

  /// Whether each move takes as long as the one back.
  [[nodiscard]] bool is_reversible() const {
    return !has_zones() || limits_.acceleration == limits_.deceleration || is_unit();
  }

  /// The robot in a film that runs backwards: each of its moves takes as long as this one's move back.
  [[nodiscard]] Kinematics reversed() const;

  /// As given, but with the top speed lowered until a cell takes a whole number of microseconds.
  [[nodiscard]] const Limits& limits() const { return limits_; }

  /// Throws std::logic_error for rectangular cells, but not for what `from` or `along` gives.
  [[nodiscard]] double cell_size() const {
    if (axes_) refuse_one_size();
    return cell_size_;
  }
  [[nodiscard]] CellSize cell_sizes() const { return {along(kEast).cell_size_, along(kNorth).cell_size_}; }

  [[nodiscard]] bool has_braking_margin() const { return braking_margin_; }

  /// A half turn counts as two quarter turns where that is quicker.
  [[nodiscard]] Time turn_time(Heading from, Heading to) const { return turns_[quarters_between(from, to)]; }
  [[nodiscard]] bool splits_half_turns() const { return splits_half_turns_; }

  /// From rest to rest.
  [[nodiscard]] Time move_time(int cells) const {
    return cells <= reference_move_ ? move_times_[cells]
                                    : move_times_.back() + (cells - reference_move_) * cruise_time_;
  }

  /// One cell at top speed.
  [[nodiscard]] Time cruise_time() const { return cruise_time_; }

  /// What braking to rest and starting again costs at most, against cruising through.
  [[nodiscard]] Time stop_loss() const { return stop_loss_; }

  /// The same for a stop after so many cells, which costs less where a zone slows the robot anyway.
  [[nodiscard]] Time stop_loss_after(int cells) const {
    return cells < std::ssize(stop_losses_) ? stop_losses_[cells] : stop_loss_;
  }

  /// No move takes less from entering its last cell to rest.
  [[nodiscard]] Time least_entry_time() const {
    return move_times_.back() - ending(reference_move_, reference_move_).begin;
  }

  /// The shortest fastest move that has not begun to brake this long after its departure. Until then, it and
  /// all longer ones are the same motion.
  [[nodiscard]] int shortest_move_after(Time elapsed) const;

  /// Cells, rounded up, to reach top speed from rest and to brake from it.
  [[nodiscard]] int speed_up_cells() const { return speed_up_cells_; }
  [[nodiscard]] int braking_cells() const { return braking_cells_; }

  /// When the fastest move over `cells` occupies its `index`-th cell, counted from the departure and
  /// rounded outwards. Cell 0 is the one left; the last cell's interval ends at the arrival.
  [[nodiscard]] Interval occupancy(int cells, int index) const {
    if (index < cells - braking_cells_) return cruising_occupancy(index);
    const int extra = std::max(0, cells - reference_move_);
    const Interval stay = ending(cells - extra, index - extra).shifted(extra * cruise_time_);
    return {braking_margin_ ? cruising_[index].begin : stay.begin, stay.end};
  }

  /// The same for cells that are left before braking begins, which all longer moves share.
  [[nodiscard]] Interval cruising_occupancy(int index) const { return cruising_[index]; }

  [[nodiscard]] SpeedProfile fastest_profile(int cells) const;

  /// The speed limits ahead, up to the end of the last zone. Only the result of `from` has any.
  [[nodiscard]] std::span<const SpeedLimit> stretches() const { return stretches_; }

  /// But for the zones.
  bool operator==(const Kinematics& other) const {
    return limits_ == other.limits_ && cell_sizes() == other.cell_sizes() &&
           braking_margin_ == other.braking_margin_ && longest_move_ == other.longest_move_ &&
           cruise_time_ == other.cruise_time_ && turns_ == other.turns_;
  }

 private:
  class Rays;

  Kinematics() = default;
  [[noreturn]] static void refuse_one_size();
  void set_turns(Time turn_90, Time turn_180);
  [[nodiscard]] bool is_unit() const { return braking_cells_ == 0; }
  [[nodiscard]] const Kinematics& zoned_from(Pose pose) const;

  /// Works out the moves of these lengths and up to `reference_move_`, from the stretches.
  void add_moves_from(int cells);
  [[nodiscard]] std::vector<Interval> trace_fastest_move(int cells, int first_index = 0) const;

  [[nodiscard]] const Interval& ending(int cells, int index) const {
    return endings_[cells * (braking_cells_ + 1) + cells - index];
  }

  Limits limits_;
  double cell_size_ = 1;
  std::array<Time, 4> turns_{};
  bool splits_half_turns_ = false;
  bool braking_margin_ = false;
  Time cruise_time_ = 0;
  int speed_up_cells_ = 0;
  int braking_cells_ = 0;
  int reference_move_ = 1;  ///< Longer moves are this one with more cruising in the middle.
  int longest_move_ = 0;
  Time stop_loss_ = 0;
  std::vector<Time> move_times_;
  std::vector<Interval>
      endings_;  ///< By move: its stays in the cells in which it may be braking, the last first.
  std::vector<Interval> cruising_;
  std::shared_ptr<Rays> rays_;  ///< Null unless a zone slows it.
  std::shared_ptr<const std::array<Kinematics, 2>>
      axes_;  ///< North-south, then east-west; null for square cells.

  // Only the result of `from` has these.
  std::vector<SpeedLimit> stretches_;
  std::vector<Time> stop_losses_;
  std::shared_ptr<const SpeedProfile> endless_;  ///< Of a move that is longer than the floor.
};

}  // namespace kinofleet
