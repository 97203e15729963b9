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
  Time duration = 0;       ///< Of a turn or a goal's action.
  Time planned = 0;        ///< When its plan has it. Robots pass a cell in this order.
  Time not_before = 0;     ///< In simulated time.
  bool stops = false;      ///< A timed plan comes to rest here, so the next step is not merged with it.
  bool settled = false;    ///< It comes before every step that is not, whatever their times.
  bool in_rescue = false;  ///< It belongs to a rescue, or one waits for it, so no later plan may replace it.

  // The edges between robots. A robot's own steps follow each other in its list.
  int after_robot = -1;  ///< That robot must leave the cell first,
  int after_step = 0;    ///< which it has once it has finished this step.
  int frees_robot = -1;  ///< The robot that waits for this step.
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
