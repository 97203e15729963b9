#include "kinofleet/sim/model/kinematics.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>

namespace kinofleet {

Kinematics::Kinematics(const Limits& limits, double cell_size, int longest_move, bool braking_margin)
    : limits_(limits),
      cell_size_(cell_size),
      braking_margin_(braking_margin),
      cruise_time_(round_up(cell_size / limits.max_speed)),
      longest_move_(longest_move) {
  limits_.max_speed = std::min(limits.max_speed, cell_size / to_seconds(cruise_time_));
  set_turns(round_up(limits.turn_90), round_up(limits.turn_180));

  const auto cells_to_change_speed = [&](double rate) {
    const double cells = limits_.max_speed * limits_.max_speed / (2 * rate * cell_size);
    return static_cast<int>(std::clamp<double>(std::ceil(cells - 1e-9), 1, longest_move + 1));
  };
  speed_up_cells_ = cells_to_change_speed(limits.acceleration);
  braking_cells_ = cells_to_change_speed(limits.deceleration);
  reference_move_ = std::min(speed_up_cells_ + braking_cells_ + 1, longest_move + 1);

  add_moves_from(0);
  stop_loss_ = move_times_.back() - reference_move_ * cruise_time_;
  cruising_ = trace_fastest_move(longest_move + braking_cells_ + 1);
  // Rounding must not make one cell at top speed differ from the next.
  for (int index = speed_up_cells_ + 2; index < std::ssize(cruising_); ++index)
    cruising_[index] = cruising_[index - 1].shifted(cruise_time_);
  if (!braking_margin) return;
  // The point where it could stop runs ahead of it, as if it sped up harder, until it is at top speed.
  const double stretch = 1 + limits.acceleration / limits.deceleration;
  const double run_up_seconds = limits_.max_speed / limits.acceleration;
  for (int index = 1; index < std::ssize(cruising_); ++index) {
    const double distance = (index - 1) * cell_size;
    const double speeding_up = std::sqrt(2 * distance / (limits.acceleration * stretch));
    const double cruising = distance / limits_.max_speed + run_up_seconds * (1 - stretch / 2);
    cruising_[index].begin = round_down(speeding_up <= run_up_seconds ? speeding_up : cruising);
  }
}

Kinematics Kinematics::by_axis(Kinematics north_south, Kinematics east_west) {
  Kinematics robot = north_south.cell_size_ < east_west.cell_size_ ? north_south : east_west;
  if (north_south.cell_size_ == east_west.cell_size_) return robot;
  // Each was lowered to fit its own cells, and traces give one limit for both.
  robot.limits_.max_speed = std::max(north_south.limits_.max_speed, east_west.limits_.max_speed);
  robot.axes_ =
      std::make_shared<std::array<Kinematics, 2>>(std::array{std::move(north_south), std::move(east_west)});
  return robot;
}

void Kinematics::refuse_one_size() {
  throw std::logic_error(
      "the cells are not square, so ask World::moves_from(robot) for the cell_size of a move");
}

Kinematics Kinematics::unit_steps(Time step, Time turn_90, Time turn_180, int longest_move,
                                  const Kinematics* real) {
  Kinematics unit;
  if (real != nullptr) std::tie(unit.limits_, unit.cell_size_) = std::tie(real->limits_, real->cell_size_);
  unit.longest_move_ = longest_move;
  unit.set_turns(turn_90, turn_180);
  unit.cruise_time_ = step;
  unit.move_times_ = {0, step};
  unit.endings_ = {{}, {0, step}};
  for (int index = 0; index <= longest_move; ++index) {
    unit.cruising_.push_back({std::max(0, index - 1) * step, (index + 1) * step});
  }
  return unit;
}

int Kinematics::shortest_move_after(Time elapsed) const {
  const double seconds = to_seconds(elapsed);
  const double speed =
      endless_ ? endless_->speed(seconds) : std::min(limits_.max_speed, limits_.acceleration * seconds);
  const double position =
      endless_ ? endless_->position(seconds) : speed * seconds - speed * speed / (2 * limits_.acceleration);
  return std::max(1, static_cast<int>(std::ceil(
                         (position + speed * speed / (2 * limits_.deceleration)) / cell_size_ - 1e-9)));
}

void Kinematics::set_turns(Time turn_90, Time turn_180) {
  splits_half_turns_ = 2 * turn_90 < turn_180;
  turns_ = {0, turn_90, std::min(turn_180, 2 * turn_90), turn_90};
}

SpeedProfile Kinematics::fastest_profile(int cells) const {
  std::vector<Phase> phases;
  append_fastest_phases(phases, 0, 0, cells * cell_size_, limits_, stretches_);
  return SpeedProfile::from_phases(std::move(phases));
}

void Kinematics::add_moves_from(int cells) {
  move_times_.resize(reference_move_ + 1);
  endings_.resize(move_times_.size() * (braking_cells_ + 1));
  for (; cells <= reference_move_; ++cells) {
    const std::vector<Interval> stays = trace_fastest_move(cells, std::max(0, cells - braking_cells_));
    move_times_[cells] = stays.back().end;
    std::ranges::reverse_copy(stays, endings_.begin() + std::ptrdiff_t{cells} * (braking_cells_ + 1));
  }
}

std::vector<Interval> Kinematics::trace_fastest_move(int cells, int first_index) const {
  const SpeedProfile profile = fastest_profile(cells);
  const auto time_at_centre = [&](int index) {
    return index >= cells ? profile.duration() : profile.time_at(index * cell_size_);
  };
  std::vector<Interval> occupied;
  occupied.reserve(cells + 1 - first_index);
  for (int index = first_index; index <= cells; ++index) {
    occupied.push_back({round_down(time_at_centre(index - 1)), round_up(time_at_centre(index + 1))});
  }
  return occupied;
}

}  // namespace kinofleet
