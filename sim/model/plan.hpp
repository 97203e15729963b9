#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/kinematics.hpp"
#include "kinofleet/sim/model/speed_profile.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

enum class ActionKind : std::uint8_t {
  move,
  turn,
  delay,  ///< An unplanned halt. Only ever recorded, never planned.
  visit,
  attach,
  serve,
  detach,
  park,    ///< Only ever a goal, and the last one: be there and stay. It needs no action and is not counted.
  charge,  ///< Only ever recorded. Planners see a `visit` to the charger, and then a `park` goal there.
};

/// Whether such an action is what a robot does at a goal.
inline constexpr bool is_goal_action(ActionKind kind) {
  return kind == ActionKind::visit || kind == ActionKind::attach || kind == ActionKind::serve ||
         kind == ActionKind::detach;
}

inline constexpr bool is_loaded_after(ActionKind kind, bool loaded_before) {
  return kind == ActionKind::attach || (loaded_before && kind != ActionKind::detach);
}

std::string_view action_name(ActionKind kind);
std::optional<ActionKind> parse_action_name(std::string_view name);

/// Why a robot has a `park` goal.
enum class ParkReason : std::uint8_t {
  arrived,         ///< It is the robot's goal in a one-shot problem.
  idle,            ///< The robot has no task, or stands on a charger.
  awaits_station,  ///< It waits until it is admitted to its next goal.
};

/// A place to be, and what to do there.
struct Goal {
  ActionKind kind = ActionKind::visit;
  Cell cell = 0;
  Time duration = 0;
  std::optional<Heading> heading = std::nullopt;  ///< For `park` only: the way to face.
  ParkReason reason = ParkReason::arrived;        ///< For `park` only.
};

/// What a robot carries, which decides where it may drive.
struct Load {
  bool has_shelf = false;

  /// The one storage cell that it may enter: where the shelf was lifted, and once it has been served, where
  /// it is to be put down.
  Cell shelf_cell = kNoCell;

  /// Once the first of these goals, which a robot has in this order, is done.
  [[nodiscard]] Load after(std::span<const Goal> goals) const {
    if (goals.size() > 1 && goals[1].kind == ActionKind::detach) return {true, goals[1].cell};
    if (goals[0].kind == ActionKind::attach) return {true, goals[0].cell};
    return goals[0].kind == ActionKind::detach ? Load{} : *this;
  }
  bool operator==(const Load&) const = default;
};

/// One thing a robot does. It starts where the previous action ended.
struct Action {
  ActionKind kind = ActionKind::move;
  Time start = 0;
  Time end = 0;
  Pose to;                                                ///< Where the robot is at `end`.
  std::shared_ptr<const SpeedProfile> profile = nullptr;  ///< Of a move; none means the fastest.

  bool operator==(const Action&) const = default;
};

/// Actions in time order. The robot stands still between them, and for good after the last.
using Plan = std::vector<Action>;

inline int count_goals(const Plan& plan) {
  return static_cast<int>(std::ranges::count_if(plan, is_goal_action, &Action::kind));
}

/// Appends a turn that starts at `start`, if one is needed. Returns when it ends.
Time append_turn(Plan& plan, Pose from, Heading to, Time start, const Kinematics& kinematics);

/// The length in cells of a move that starts at `from`.
inline int move_length(const Grid& grid, Cell from, const Action& move) {
  return (move.to.cell - from) / grid.step(move.to.heading);
}

/// As Kinematics::occupancy, for a move with any profile.
Interval profile_occupancy(const SpeedProfile& profile, double cell_size, int index);
Interval phases_occupancy(std::span<const Phase> phases, double cell_size, int index);

}  // namespace kinofleet
