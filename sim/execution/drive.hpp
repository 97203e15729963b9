#pragma once

#include <vector>

#include "kinofleet/sim/model/kinematics.hpp"

namespace kinofleet {

/// A move whose end is not known when it begins. The robot drives as fast as it can while still able to stop
/// at its target, which moves as cells are released.
class Drive {
 public:
  /// Distances are in cells from where it starts, and `kinematics` is for the moves from there.
  Drive(const Kinematics& kinematics, Time start, int target);

  [[nodiscard]] Time start() const { return start_; }
  [[nodiscard]] int target() const { return target_; }
  [[nodiscard]] const SpeedProfile& profile() const { return profile_; }

  /// How far it has come by then.
  [[nodiscard]] double cells_at(Time time) const {
    return profile_.position(to_seconds(time - start_)) / kinematics_->cell_size();
  }

  /// Whether it has had to brake for a target that then moved on.
  [[nodiscard]] bool was_slowed() const { return slowed_; }

  /// The first cell at whose centre it could stop if it braked now.
  [[nodiscard]] int nearest_stop(Time now) const;

  /// When it reaches this cell's centre, if the target stays.
  [[nodiscard]] Time reaches(int cell) const;

  /// `target` is no nearer than `nearest_stop(now)`.
  void retarget(Time now, int target);

 private:
  const Kinematics* kinematics_;
  Time start_;
  int target_;
  SpeedProfile profile_;
  bool slowed_ = false;
};

}  // namespace kinofleet
