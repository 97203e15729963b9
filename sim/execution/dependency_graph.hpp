#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {

/// A node of the action dependency graph: one cell forward, a turn, or the action at a goal.
/// See Hönig et al., "Persistent and Robust Execution of MAPF Schedules in Warehouses".
struct Step {
  ActionKind kind = ActionKind::move;
  Pose to;
  Time duration = 0;    ///< Of a turn or a goal's action.
  Time planned = 0;     ///< Its time in its plan, which only decides the order in which robots pass a cell.
  Time not_before = 0;  ///< The earliest simulated time at which it may begin.
  bool stops =
      false;  ///< Whether a timed plan comes to rest here, so that the next step is not merged with it.

  /// Whether the robot was already bound to this step when the newest plans came. It then passes its cell
  /// ahead of all steps of those plans, whatever `planned` says, as it may be too fast to stop and let them
  /// by.
  bool settled = false;

  /// Whether the step belongs to a rescue, or a rescue waits for it. No later plan may then replace it.
  bool in_rescue = false;

  // The edges between robots. A robot's own steps follow each other in its list.
  int after_robot = -1;  ///< The robot that is in the cell before this one, or -1.
  int after_step = 0;    ///< The step with which that robot leaves the cell.
  int frees_robot = -1;  ///< The robot that waits for this step to end, or -1.
};

/// One robot's steps from the cell where it is.
struct StepList {
  Cell from = 0;
  std::vector<Step> steps = {};

  /// How many steps there are up to the last of a rescue.
  [[nodiscard]] int rescue_steps() const;
};

/// Sets the edges between robots. Returns why the steps cannot all be taken, if so: a robot is sent into a
/// cell that another never leaves, or the graph has a cycle.
std::optional<std::string> link_steps(const Grid& grid, std::span<StepList> lists);

/// Marks all steps that a rescue's steps wait for as part of it. The lists must be linked.
void extend_rescues_to_predecessors(std::span<StepList> lists);

}  // namespace kinofleet
