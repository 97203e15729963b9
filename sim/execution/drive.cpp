#include "kinofleet/sim/execution/drive.hpp"

#include <algorithm>

namespace kinofleet {

Drive::Drive(const Kinematics& kinematics, Time start, int target)
    : kinematics_(&kinematics),
      start_(start),
      target_(target),
      profile_(kinematics.fastest_profile(target)) {}

int Drive::nearest_stop(Time now) const {
  const double elapsed = to_seconds(now - start_);
  const double speed = profile_.speed(elapsed);
  const double stop = profile_.position(elapsed) + speed * speed / (2 * kinematics_->limits().deceleration);
  return std::clamp(static_cast<int>(std::ceil(stop / kinematics_->cell_size() - 1e-8)), 1, target_);
}

Time Drive::reaches(int cell) const {
  if (cell == target_ && !slowed_) return start_ + kinematics_->move_time(cell);
  return start_ +
         round_up(cell == target_ ? profile_.duration() : profile_.time_at(cell * kinematics_->cell_size()));
}

void Drive::retarget(Time now, int target) {
  const double elapsed = to_seconds(now - start_);
  slowed_ = slowed_ || elapsed > profile_.duration() - profile_.phases().back().seconds + 1e-5;
  std::vector<Phase> phases;
  double left = elapsed;
  for (const Phase& phase : profile_.phases()) {
    append_phases(phases, std::array{Phase{std::min(left, phase.seconds), phase.acceleration}});
    left -= std::min(left, phase.seconds);
  }
  append_phases(phases, std::array{Phase{left, 0}});
  append_fastest_phases(phases, profile_.position(elapsed), std::max(0.0, profile_.speed(elapsed)),
                        target * kinematics_->cell_size(), kinematics_->limits(), kinematics_->stretches());
  target_ = target;
  profile_ = SpeedProfile::from_phases(std::move(phases));
}

}  // namespace kinofleet
