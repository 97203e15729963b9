#include "kinofleet/planners/sipp_ip/primitives.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

/// Covers the rounding by which one long move differs from the sum of its pieces.
constexpr Time kRounding = 2;

}  // namespace

std::vector<Primitive> derive_primitives(const Kinematics& kinematics, int longest_move, bool short_moves) {
  const int up = kinematics.speed_up_cells();
  const int down = kinematics.braking_cells();
  std::vector<Primitive> primitives;
  for (int cells = 1; short_moves && cells < up + down && cells <= longest_move; ++cells) {
    Primitive& move = primitives.emplace_back(Primitive{false, false, kinematics.move_time(cells), {}});
    for (int index = 0; index <= cells; ++index) move.occupancy.push_back(kinematics.occupancy(cells, index));
  }
  if (up + down > longest_move) return primitives;

  const Time at_top_speed = kinematics.cruising_occupancy(up - 1).end;
  Primitive speed_up{false, true, at_top_speed, {}};
  for (int index = 0; index <= up; ++index)
    speed_up.occupancy.push_back(kinematics.cruising_occupancy(index));
  speed_up.occupancy.back().end = at_top_speed;

  const Time one_cell = kinematics.cruise_time();
  Primitive cruise{true, true, one_cell, {{0, one_cell + kRounding}, {0, one_cell}}};
  Primitive brake{true, false, kinematics.move_time(up + down) - at_top_speed, {}};
  for (int index = 0; index <= down; ++index) {
    const Time left = kinematics.occupancy(up + down, up + index).end - at_top_speed + kRounding;
    brake.occupancy.push_back({index == 0 ? 0 : kForever, std::min(left, brake.duration)});
  }
  // With a braking margin, how early a cell is entered depends on how long the robot has cruised: take the
  // worst.
  for (int cruised = 0; cruised <= down + 1 && up + cruised + down <= longest_move; ++cruised) {
    const auto widen = [&](Interval& stay, Interval real) {
      stay.begin = std::min(stay.begin, real.begin - at_top_speed - cruised * one_cell - kRounding);
    };
    widen(cruise.occupancy[1], kinematics.cruising_occupancy(up + cruised + 1));
    for (int index = 1; index <= down; ++index)
      widen(brake.occupancy[index], kinematics.occupancy(up + cruised + down, up + cruised + index));
  }
  primitives.insert(primitives.end(), {speed_up, cruise, brake});
  return primitives;
}

}  // namespace kinofleet
