#include "kinofleet/planners/pibt/compass.hpp"

#include <algorithm>
#include <limits>

namespace kinofleet {
namespace {

constexpr std::uint32_t kNoWayOut = std::numeric_limits<std::uint32_t>::max();

}  // namespace

Compass::Compass(const World& world, const Destination& destination, std::shared_ptr<const TravelTable> table)
    : world_(&world), destination_(destination), table_(std::move(table)) {}

Compass::Square Compass::square_around(Cell centre, int radius) const {
  const Grid& grid = world_->grid();
  return {std::max(0, grid.x(centre) - radius), std::max(0, grid.y(centre) - radius),
          std::min(grid.width() - 1, grid.x(centre) + radius),
          std::min(grid.height() - 1, grid.y(centre) + radius)};
}

void Compass::crop(Cell centre, int radius) {
  const Grid& grid = world_->grid();
  square_ = square_around(centre, radius);
  std::vector<Time> times;
  Time longest = 0;
  for (int y = square_.top; y <= square_.bottom; ++y) {
    for (Cell cell = grid.cell(square_.left, y); cell <= grid.cell(square_.right, y); ++cell) {
      for (const Heading heading : kHeadings) {
        times.push_back(grid.is_free(cell) ? table_->moving_from({cell, heading}) : kForever);
        if (times.back() < kForever) longest = std::max(longest, times.back());
      }
    }
  }
  // The table has no more bits than these, so nothing is lost.
  while (longest >> shift_ >= kNoWayOut) ++shift_;
  copy_.resize(times.size() / 4);
  for (std::size_t index = 0; index < times.size(); ++index)
    copy_[index / 4][index % 4] = times[index] < kForever ? times[index] >> shift_ : kNoWayOut;
  table_.reset();
}

bool Compass::serves(const Destination& destination, Cell centre, int radius) const {
  const Square wanted = square_around(centre, radius);
  return destination == destination_ &&
         (table_ || (wanted.left >= square_.left && wanted.top >= square_.top &&
                     wanted.right <= square_.right && wanted.bottom <= square_.bottom));
}

Time Compass::moving_from(Pose pose) const {
  if (table_) return table_->moving_from(pose);
  const Grid& grid = world_->grid();
  const int index = (grid.y(pose.cell) - square_.top) * (square_.right - square_.left + 1) +
                    grid.x(pose.cell) - square_.left;
  const std::uint32_t units = copy_[index][pose.heading];
  return units == kNoWayOut ? kForever : Time{units} << shift_;
}

Time Compass::from(Pose pose) const {
  const Kinematics& kinematics = world_->kinematics(destination_.loaded);
  if (pose.cell == destination_.cell)
    return kinematics.turn_time(pose.heading, destination_.heading.value_or(pose.heading));
  Time least = kForever;
  for (const Heading heading : kHeadings)
    least = std::min(least, kinematics.turn_time(pose.heading, heading) + moving_from({pose.cell, heading}));
  return least;
}

Time Compass::from_cell(Cell cell) const {
  Time least = cell == destination_.cell ? 0 : kForever;
  for (const Heading heading : kHeadings) least = std::min(least, moving_from({cell, heading}));
  return least;
}

}  // namespace kinofleet
