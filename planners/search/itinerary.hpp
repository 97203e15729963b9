#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// The way to one goal.
struct Leg {
  Goal goal;
  bool loaded = false;
  std::shared_ptr<const TravelTable> table = nullptr;
  Time afterwards = 0;  ///< The least time from arriving at this goal to finishing the last one.
};

/// One robot's problem in an episode. A robot is at stage i while it is on `legs[i]`.
struct Itinerary {
  Standing start;
  Time horizon = 0;            ///< That of the episode.
  Time least_cost = 0;         ///< No plan costs less.
  std::vector<Leg> legs = {};  ///< The goals that it could set off for within the window.

  /// If not 0, the robot left `start` at `start.since`, and cannot stop in fewer cells.
  int least_first_move = 0;
  bool has_safe_start = false;  ///< Whether nobody can be in the way of that move before it could brake.

  bool runs_on = false;     ///< Whether later episodes can make its last move longer.
  bool keeps_clear = true;  ///< Whether ending its plan where it would wall others in costs extra.

  /// If not null, by cell and heading: what a plan that ends there with work left costs on top.
  const Tolls::Table* end_costs = nullptr;

  [[nodiscard]] int last_stage() const { return static_cast<int>(legs.size()); }

  /// Whether it has nothing to do but wait somewhere.
  [[nodiscard]] bool is_idle() const {
    return legs.empty() ||
           (legs[0].goal.kind == ActionKind::park && legs[0].goal.reason != ParkReason::arrived);
  }

  [[nodiscard]] bool is_loaded(int stage) const {
    if (stage < last_stage()) return legs[stage].loaded;
    return legs.empty() ? start.loaded : is_loaded_after(legs.back().goal.kind, legs.back().loaded);
  }

  [[nodiscard]] const Kinematics& kinematics(const World& world, int stage) const {
    return world.kinematics(is_loaded(stage), start.model);
  }

  /// The paper's h, over all goals still to come.
  [[nodiscard]] Time time_to_go(int stage, Pose pose) const {
    return stage == last_stage() ? 0 : legs[stage].table->from(pose) + legs[stage].afterwards;
  }

  /// Whether a move is still at top speed when the window ends, so that it can be made longer at no loss.
  [[nodiscard]] bool can_run_on(const Kinematics& kinematics, int cells, Time arrival) const {
    const int braking = kinematics.braking_cells();
    return runs_on && arrival - 2 * braking * kinematics.cruise_time() >= horizon &&
           cells >= kinematics.speed_up_cells() + braking;
  }

  /// As `time_to_go`, but a move that can run on is not charged for stopping. `kinematics` is for the moves
  /// from where it starts.
  [[nodiscard]] Time time_to_go_after_move(const Kinematics& kinematics, int stage, Pose pose, int cells,
                                           Time arrival) const {
    const Time stopping = time_to_go(stage, pose);
    if (stage == last_stage() || !can_run_on(kinematics, cells, arrival)) return stopping;
    return std::min(stopping, legs[stage].table->moving_from(pose) + legs[stage].afterwards -
                                  kinematics.stop_loss_after(cells));
  }

  /// The goal whose action a robot at this stage can do in this cell, if any.
  [[nodiscard]] const Goal* goal_action_at(int stage, Cell cell) const {
    const bool is_due =
        stage < last_stage() && legs[stage].goal.cell == cell && legs[stage].goal.kind != ActionKind::park;
    return is_due ? &legs[stage].goal : nullptr;
  }

  /// A loaded robot enters no storage cell but the one that it is bound for.
  [[nodiscard]] bool may_enter(const Grid& grid, int stage, Cell cell) const {
    return grid.is_passable(cell, true) || !is_loaded(stage) ||
           (stage < last_stage() && legs[stage].goal.cell == cell);
  }

  /// Whether a robot at this stage and pose stands where its `park` goal wants it.
  [[nodiscard]] bool is_parked(int stage, Pose pose) const {
    if (stage == last_stage()) return false;
    const Goal& goal = legs[stage].goal;
    return goal.kind == ActionKind::park && goal.cell == pose.cell &&
           goal.heading.value_or(pose.heading) == pose.heading;
  }

  /// The paper's f_win for a plan that ends like this, less its h. A robot that ends its plan with work left
  /// is charged for the whole window, and one that ends where it walls others in is charged extra.
  [[nodiscard]] Time cost_so_far(const World& world, int stage, Pose pose, Time time) const;

  /// f_win of a whole plan.
  [[nodiscard]] Time cost(const World& world, const Plan& plan) const;

  /// When the robot could have turned round and left its start cell, `times` over.
  [[nodiscard]] Time escape_time(const World& world, int times) const {
    const Kinematics& kinematics = world.kinematics(start);
    Time step = 0;
    for (const Heading way : kHeadings)
      step = std::max(step, kinematics.from({start.pose.cell, way}).move_time(1));
    return start.since + times * (kinematics.turn_time(kNorth, kSouth) + step);
  }

  /// Calls `visit(move, f)` for each move of at least `least_cells` that the robot could make if it were
  /// alone, shortest first, for as long as it returns true.
  template <typename Visit>
  void for_each_move(const World& world, int stage, Pose from, Time departure, int least_cells,
                     Visit visit) const {
    const Grid& grid = world.grid();
    const Kinematics& kinematics = this->kinematics(world, stage).from(from);
    for (int cells = std::max(1, least_cells); cells <= grid.free_ahead(from.cell, from.heading); ++cells) {
      const Pose to{grid.next(from.cell, from.heading, cells), from.heading};
      if (cells > least_cells && !may_enter(grid, stage, to.cell)) return;
      const Time arrival = departure + kinematics.move_time(cells);
      const Time cost = arrival + world.tolls().along(from.cell, to) +
                        time_to_go_after_move(kinematics, stage, to, cells, arrival);
      if (!visit(Action{ActionKind::move, departure, arrival, to}, cost) ||
          can_run_on(kinematics, cells, arrival))
        return;
    }
  }

  /// Becomes a copy that does not hold the tables, which is much cheaper. It must not outlive the other.
  void borrow(const Itinerary& other);

  /// Sets `least_first_move`.
  void resume_move(const World& world, int least_cells);
};

/// Whether an action this long takes up most of the window.
inline bool is_long_goal(const Episode& episode, Time duration) {
  return duration > (episode.horizon - episode.now - episode.latency) / 2;
}

struct LegRequest {
  int robot = 0;
  Cell from = 0;
  Destination to;
};

/// Gives a table for each leg. It is asked for one leg of every robot at a time, so that they can be built
/// together.
using TableSource =
    std::function<std::vector<std::shared_ptr<const TravelTable>>(std::span<const LegRequest>)>;

/// By robot. Without a `source`, their tables are the world's.
std::vector<Itinerary> make_itineraries(const Episode& episode, const TableSource& source = nullptr);

}  // namespace kinofleet
