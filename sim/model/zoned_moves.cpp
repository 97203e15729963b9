// The part of Kinematics that deals with zones. A ray is the straight line ahead of a pose. Rays with the
// same speed limits at the same distances share one Kinematics, which is made when it is first asked for.

#include <atomic>
#include <deque>
#include <map>
#include <mutex>

#include "kinofleet/sim/model/kinematics.hpp"

namespace kinofleet {
namespace {

/// The limits along a ray, as those of its first cell and of the ray from the next. Pattern 0 has no zone.
struct Pattern {
  double max_speed = 0;
  int rest = 0;
  int cells_to_zone = Kinematics::kNoZone;
};

/// Walls do not end a ray, so the patterns hold whichever cells are blocked later.
struct Patterns {
  Patterns(const Grid& grid, std::span<const Zone> zones, double top_speed) : by_pose(grid.size()) {
    std::vector<double> speeds(grid.size(), top_speed);
    for (const Zone& zone : zones) {
      for (int y = zone.top; y <= zone.bottom; ++y) {
        for (Cell cell = grid.cell(zone.left, y); cell <= grid.cell(zone.right, y); ++cell) {
          if (grid.is_free(cell)) speeds[cell] = std::min(speeds[cell], zone.max_speed);
        }
      }
    }
    lowest_speed = std::ranges::min(speeds);
    std::map<std::pair<double, int>, int> known;
    const auto add = [&](Cell cell, Heading way, bool has_next) {
      const int rest = has_next ? by_pose[grid.next(cell, way)][way] : 0;
      if (rest == 0 && speeds[cell] == top_speed) return;
      const auto [found, is_new] = known.try_emplace({speeds[cell], rest}, static_cast<int>(list.size()));
      if (is_new)
        list.push_back({speeds[cell], rest, speeds[cell] < top_speed ? 0 : list[rest].cells_to_zone + 1});
      by_pose[cell][way] = found->second;
    };
    for (Cell cell = 0, mirrored = grid.size() - 1; cell < grid.size(); ++cell, --mirrored) {
      add(cell, kNorth, grid.y(cell) > 0);
      add(cell, kWest, grid.x(cell) > 0);
      add(mirrored, kSouth, grid.y(cell) > 0);
      add(mirrored, kEast, grid.x(cell) > 0);
    }
  }

  std::vector<Pattern> list{1};
  std::vector<std::array<int, 4>> by_pose;
  double lowest_speed = 0;
};

/// The first time at which the point where the robot could stop has come this far.
double time_of_claim(const SpeedProfile& profile, double deceleration, double distance) {
  double time = 0;
  double speed = 0;
  double claimed = 0;
  for (const auto [seconds, acceleration] : profile.phases()) {
    if (distance <= claimed) break;
    const double stretch = 1 + acceleration / deceleration;  // 0 while it brakes.
    const double driven = (speed + acceleration * seconds / 2) * seconds;
    if (claimed + stretch * driven >= distance) {
      const double gap = (distance - claimed) / stretch;
      return time + 2 * gap / (speed + std::sqrt(speed * speed + 2 * acceleration * gap));
    }
    claimed += stretch * driven;
    speed += acceleration * seconds;
    time += seconds;
  }
  return time;
}

}  // namespace

class Kinematics::Rays {
 public:
  /// `plain` has no zones.
  Rays(Kinematics plain, std::shared_ptr<const Patterns> patterns)
      : plain_(std::move(plain)), patterns_(std::move(patterns)), by_pattern_(patterns_->list.size()) {
    by_pattern_[0] = &plain_;
  }

  [[nodiscard]] const std::shared_ptr<const Patterns>& patterns() const { return patterns_; }

  const Kinematics& from(Pose pose) {
    const int pattern = patterns_->by_pose[pose.cell][pose.heading];
    if (const Kinematics* ray = by_pattern_[pattern].load(std::memory_order_acquire)) return *ray;
    const std::scoped_lock lock(mutex_);
    if (by_pattern_[pattern] == nullptr) by_pattern_[pattern] = &made_.emplace_back(make(pattern));
    return *by_pattern_[pattern];
  }

 private:
  /// Between two centres a robot is in both cells, so the lower of their limits holds.
  [[nodiscard]] Kinematics make(int pattern) const {
    const std::vector<Pattern>& list = patterns_->list;
    Kinematics ray = plain_;
    std::vector<double> speeds;  // From each centre to the next.
    for (int each = pattern; each != 0; each = list[each].rest) {
      const int next = list[each].rest;
      speeds.push_back(
          std::min(list[each].max_speed, next == 0 ? list[each].max_speed : list[next].max_speed));
      if (ray.stretches_.empty() || ray.stretches_.back().max_speed != speeds.back())
        ray.stretches_.push_back({0, speeds.back()});
      ray.stretches_.back().end = static_cast<int>(speeds.size()) * ray.cell_size_;
    }
    ray.reference_move_ =
        std::min(static_cast<int>(speeds.size()) + plain_.reference_move_, plain_.longest_move_ + 1);
    ray.is_unit() ? time_unit_steps(ray, speeds) : time_real_moves(ray, list[pattern].cells_to_zone);
    return ray;
  }

  static void time_unit_steps(Kinematics& ray, std::span<const double> speeds) {
    std::vector<Time> centres = {0};
    for (std::size_t index = 0; index < ray.cruising_.size(); ++index) {
      const double speed = index < speeds.size() ? speeds[index] : ray.limits_.max_speed;
      centres.push_back(centres.back() + ray.cruise_time_ +
                        from_seconds(ray.cell_size_ / speed - ray.cell_size_ / ray.limits_.max_speed));
      ray.cruising_[index] = {centres[std::max<std::size_t>(index, 1) - 1], centres.back()};
    }
    ray.move_times_.assign(centres.begin(), centres.begin() + ray.reference_move_ + 1);
    ray.endings_ = {{}};
    for (int cells = 1; cells <= ray.reference_move_; ++cells)
      ray.endings_.push_back({centres[cells - 1], centres[cells]});
  }

  /// Moves that end short of the first zone keep the plain times to the microsecond, as SIPP-IP counts on
  /// that.
  void time_real_moves(Kinematics& ray, int cells_to_zone) const {
    const int braking = ray.braking_cells_;
    ray.add_moves_from(cells_to_zone);
    for (int cells = plain_.reference_move_ + 1; cells < cells_to_zone; ++cells) {
      ray.move_times_[cells] = plain_.move_time(cells);
      for (int back = 0; back <= braking; ++back)
        ray.endings_[cells * (braking + 1) + back] = plain_.occupancy(cells, cells - back);
    }

    const int last = static_cast<int>(ray.cruising_.size()) - 1;
    ray.endless_ = std::make_shared<SpeedProfile>(ray.fastest_profile(last));
    const int first = std::max(0, cells_to_zone - braking - 1);
    std::ranges::copy(ray.trace_fastest_move(last, first), ray.cruising_.begin() + first);
    for (int index = first; index <= last && ray.braking_margin_; ++index) {
      ray.cruising_[index].begin = index < cells_to_zone
                                       ? plain_.cruising_[index].begin
                                       : round_down(time_of_claim(*ray.endless_, ray.limits_.deceleration,
                                                                  (index - 1) * ray.cell_size_));
    }

    // Against a move that is long enough to have forgotten the stop.
    const int further = plain_.reference_move_;
    ray.stop_losses_.assign(ray.reference_move_, ray.stop_loss_);
    for (int cells = std::max(1, cells_to_zone - further); cells < ray.reference_move_; ++cells) {
      std::vector<Phase> on;
      append_fastest_phases(on, cells * ray.cell_size_, 0, (cells + further) * ray.cell_size_, ray.limits_,
                            ray.stretches_);
      ray.stop_losses_[cells] =
          std::clamp(ray.move_time(cells) +
                         from_seconds(total_seconds(on) - ray.fastest_profile(cells + further).duration()),
                     Time{0}, ray.stop_loss_);
    }
  }

  Kinematics plain_;
  std::shared_ptr<const Patterns> patterns_;
  std::vector<std::atomic<const Kinematics*>> by_pattern_;
  std::deque<Kinematics> made_;
  std::mutex mutex_;
};

Kinematics Kinematics::in_zones(const Grid& grid, std::span<const Zone> zones) const {
  if (axes_) return by_axis(along(kNorth).in_zones(grid, zones), along(kEast).in_zones(grid, zones));
  Kinematics zoned = *this;
  zoned.rays_ = nullptr;
  if (zones.empty()) return zoned;
  auto patterns = std::make_shared<const Patterns>(grid, zones, limits_.max_speed);
  if (patterns->list.size() > 1) zoned.rays_ = std::make_shared<Rays>(zoned, std::move(patterns));
  return zoned;
}

const Kinematics& Kinematics::zoned_from(Pose pose) const { return rays_->from(pose); }

int Kinematics::cells_to_zone(Pose pose) const {
  if (axes_) return along(pose.heading).cells_to_zone(pose);
  if (!has_zones()) return kNoZone;
  const Patterns& patterns = *rays_->patterns();
  return patterns.list[patterns.by_pose[pose.cell][pose.heading]].cells_to_zone;
}

Time Kinematics::longest_move_time(int cells) const {
  if (axes_) return std::max(along(kNorth).longest_move_time(cells), along(kEast).longest_move_time(cells));
  if (!has_zones()) return move_time(cells);
  if (is_unit()) return move_time(cells) + round_up(cells * cell_size_ / rays_->patterns()->lowest_speed);
  Limits slowest = limits_;
  slowest.max_speed = rays_->patterns()->lowest_speed;
  return round_up(SpeedProfile::fastest(cells * cell_size_, slowest).duration());
}

Kinematics Kinematics::reversed() const {
  if (axes_) return by_axis(along(kNorth).reversed(), along(kEast).reversed());
  if (is_reversible()) return *this;
  Limits swapped = limits_;
  std::swap(swapped.acceleration, swapped.deceleration);
  Kinematics backwards(swapped, cell_size_, longest_move_);
  backwards.rays_ = std::make_shared<Rays>(backwards, rays_->patterns());
  return backwards;
}

}  // namespace kinofleet
