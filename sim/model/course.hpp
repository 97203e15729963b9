#pragma once

#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {

/// The geometry of one straight move: its cells, its metres, and when the robot is where. The cells are
/// numbered from 0, the one that it leaves.
class Course {
 public:
  /// `kinematics` is for the moves from that cell. It and the move must outlive this.
  Course(const Grid& grid, const Kinematics& kinematics, Cell from, const Action& move)
      : kinematics_(kinematics),
        move_(move),
        from_(from),
        step_(grid.step(move.to.heading)),
        cells_(move_length(grid, from, move)) {}

  [[nodiscard]] int cells() const { return cells_; }
  [[nodiscard]] Cell cell(int index) const { return from_ + index * step_; }
  [[nodiscard]] int index_of(Cell on_way) const { return (on_way - from_) / step_; }
  [[nodiscard]] double metres() const { return cells_ * kinematics_.cell_size(); }

  /// For how long the robot touches that cell in this move.
  [[nodiscard]] Interval stay(int index) const {
    return (move_.profile ? profile_occupancy(*move_.profile, kinematics_.cell_size(), index)
                          : kinematics_.occupancy(cells_, index))
        .shifted(move_.start);
  }

  [[nodiscard]] SpeedProfile profile() const {
    return move_.profile ? *move_.profile : kinematics_.fastest_profile(cells_);
  }

  /// How far it has come by then.
  [[nodiscard]] double cells_at(Time time) const {
    return profile().position(to_seconds(time - move_.start)) / kinematics_.cell_size();
  }

 private:
  const Kinematics& kinematics_;
  const Action& move_;
  Cell from_;
  int step_;
  int cells_;
};

}  // namespace kinofleet
