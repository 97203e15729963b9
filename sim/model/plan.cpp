#include "kinofleet/sim/model/plan.hpp"

#include <algorithm>
#include <array>

namespace kinofleet {
namespace {

constexpr std::array<std::string_view, 9> kActionNames = {"move",  "turn",   "delay", "visit", "attach",
                                                          "serve", "detach", "park",  "charge"};

/// Metres. A robot that halts at a cell's centre is only ever there up to rounding.
constexpr double kCentreTolerance = 1e-5;

template <typename TimeAt>
Interval occupancy(TimeAt time_at_distance, double cell_size, int index) {
  return {round_down(time_at_distance((index - 1) * cell_size + kCentreTolerance)),
          round_up(time_at_distance((index + 1) * cell_size - kCentreTolerance))};
}

}  // namespace

std::string_view action_name(ActionKind kind) { return kActionNames[static_cast<std::size_t>(kind)]; }

std::optional<ActionKind> parse_action_name(std::string_view name) {
  const auto* found = std::ranges::find(kActionNames, name);
  if (found == kActionNames.end()) return std::nullopt;
  return static_cast<ActionKind>(found - kActionNames.begin());
}

Time append_turn(Plan& plan, Pose from, Heading to, Time start, const Kinematics& kinematics) {
  while (from.heading != to) {
    const bool split = to == opposite(from.heading) && kinematics.splits_half_turns();
    const Heading next = split ? turned(from.heading, 1) : to;
    const Time end = start + kinematics.turn_time(from.heading, next);
    plan.push_back({ActionKind::turn, start, end, {from.cell, next}});
    from.heading = next;
    start = end;
  }
  return start;
}

Interval profile_occupancy(const SpeedProfile& profile, double cell_size, int index) {
  return occupancy([&](double distance) { return profile.time_at(distance); }, cell_size, index);
}

Interval phases_occupancy(std::span<const Phase> phases, double cell_size, int index) {
  return occupancy([&](double distance) { return time_at(phases, distance); }, cell_size, index);
}

}  // namespace kinofleet
