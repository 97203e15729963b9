#include "kinofleet/planners/sipp_ip/primitives.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

/// Widens the three pieces' stays to cover those of the whole move that has `cruised` cells between speeding
/// up and braking. They differ by rounding, and with a braking margin by how early a cell is entered. Any
/// more than that would bar moves that just fit between other robots, which SSIPP finds.
void cover_move(const Kinematics& kinematics, int cruised, Primitive& speed_up, Primitive& cruise,
                Primitive& brake) {
  const int cells = speed_up.cells() + cruised + brake.cells();
  std::vector<Primitive*> pieces(cruised + 2, &cruise);
  pieces.front() = &speed_up;
  pieces.back() = &brake;
  // From the move's departure, which follows from its arrival.
  Time begins = kinematics.move_time(cells) - brake.duration - cruised * cruise.duration - speed_up.duration;
  for (int first = 0; Primitive * piece : pieces) {
    for (int index = 0; Interval & stay : piece->occupancy) {
      const Interval real = kinematics.occupancy(cells, first + index).shifted(-begins);
      if (index > 0) stay.begin = std::min(stay.begin, real.begin);
      if (index < piece->cells()) stay.end = std::max(stay.end, real.end);
      ++index;
    }
    first += piece->cells();
    begins += piece->duration;
  }
}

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

  const auto piece = [](bool starts_moving, bool ends_moving, Time duration, int cells) {
    Primitive made{starts_moving, ends_moving, duration, std::vector<Interval>(cells + 1, {kForever, 0})};
    made.occupancy.front().begin = 0;
    made.occupancy.back().end = duration;
    return made;
  };
  Primitive speed_up = piece(false, true, kinematics.cruising_occupancy(up - 1).end, up);
  Primitive cruise = piece(true, true, kinematics.cruise_time(), 1);
  Primitive brake = piece(true, false, kinematics.move_time(up + down) - speed_up.duration, down);
  cruise.occupancy = {{0, cruise.duration}, {0, cruise.duration}};
  // Longer moves only repeat what these have.
  for (int cruised = 0; cruised <= down + 3 && up + cruised + down <= longest_move; ++cruised)
    cover_move(kinematics, cruised, speed_up, cruise, brake);
  primitives.insert(primitives.end(), {speed_up, cruise, brake});
  return primitives;
}

}  // namespace kinofleet
