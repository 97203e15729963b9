#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/limits.hpp"
#include "kinofleet/sim/model/speed_profile.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// The times of a robot's turns and fastest moves, worked out once so that searches only look them up.
class Kinematics {
 public:
  /// `longest_move` is in cells. With a `braking_margin`, a move occupies a cell from when it could no longer
  /// stop short of it: a robot that plans so need not slow down for one ahead that might yet halt.
  Kinematics(const Limits& limits, double cell_size, int longest_move, bool braking_margin = false);

  /// The robot of grid planners: every cell takes one `step`, with no need to speed up or brake.
  static Kinematics unit_steps(Time step, Time turn_90, Time turn_180, int longest_move);

  /// As given, but with the top speed lowered until a cell takes a whole number of microseconds.
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] double cell_size() const { return cell_size_; }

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
  [[nodiscard]] Time stop_loss() const { return move_times_.back() - reference_move_ * cruise_time_; }

  /// No move takes less from entering its last cell to rest.
  [[nodiscard]] Time least_entry_time() const {
    return move_times_.back() - short_moves_.back().back().begin;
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
    const Interval stay = short_moves_[cells - extra][index - extra].shifted(extra * cruise_time_);
    return {braking_margin_ ? cruising_[index].begin : stay.begin, stay.end};
  }

  /// The same for cells that are left before braking begins, which all longer moves share.
  [[nodiscard]] Interval cruising_occupancy(int index) const { return cruising_[index]; }

  [[nodiscard]] SpeedProfile fastest_profile(int cells) const {
    return SpeedProfile::fastest(cells * cell_size_, limits_);
  }

  bool operator==(const Kinematics&) const = default;

 private:
  Kinematics() = default;
  void set_turns(Time turn_90, Time turn_180);
  [[nodiscard]] std::vector<Interval> trace_fastest_move(int cells) const;

  Limits limits_;
  double cell_size_ = 1;
  std::array<Time, 4> turns_{};
  bool splits_half_turns_ = false;
  bool braking_margin_ = false;
  Time cruise_time_ = 0;
  int speed_up_cells_ = 0;
  int braking_cells_ = 0;
  int reference_move_ = 1;  ///< Longer moves are this one with more cruising in the middle.
  std::vector<Time> move_times_;
  std::vector<std::vector<Interval>> short_moves_;
  std::vector<Interval> cruising_;
};

}  // namespace kinofleet
