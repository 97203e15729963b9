#pragma once

#include "kinofleet/sim/floor/closures.hpp"
#include "kinofleet/sim/floor/reach.hpp"

namespace kinofleet {

/// The floor as it is now. Robots that are out for good block cells for good, and the calendar does so for a
/// time. Whoever keeps anything that follows from it compares its `revision`.
class Floor {
 public:
  /// The world and the calendar must outlive it.
  Floor(const World& world, const Closures::Setup& setup)
      : lasting_(&world), carries_shelves_(setup.carries_shelves), closures_(setup, world) {}

  // An episode calls these three, in this order.

  /// Blocks the cells of the robots that are out for good.
  void add_obstacles(std::span<const RobotState> robots);
  bool seal(const Episode& episode, const Closures::LongestGoal& longest_goal) {
    return closures_.seal(episode, longest_goal);
  }
  void survey(const Episode& episode);

  void note_halts(std::vector<Cell> cells) { reach_.note_halts(lasting_->grid(), std::move(cells)); }
  void note_action(int robot, const Standing& before, const Action& action) {
    closures_.note(robot, before, action);
  }

  /// It rises in each episode in which a cell or a station has closed or opened.
  [[nodiscard]] int revision() const { return revision_; }

  /// With the obstacles, but with no closure. Work is reckoned on this one.
  [[nodiscard]] const World& lasting() const { return *lasting_; }

  /// What robots can drive on now. Planners are shown this one.
  [[nodiscard]] const World& open() const { return closures_.world(); }

  [[nodiscard]] int obstacles() const { return static_cast<int>(with_obstacles_.size()); }
  [[nodiscard]] const Reach& reach() const { return reach_; }
  [[nodiscard]] const Access& access() const { return closures_.access(); }
  [[nodiscard]] const Closures& closures() const { return closures_; }

 private:
  /// One more for each obstacle. Planners may count on a world to last for the run.
  std::vector<std::shared_ptr<const World>> with_obstacles_;
  const World* lasting_;
  bool carries_shelves_;
  Reach reach_;
  Closures closures_;
  int revision_ = 0;
};

}  // namespace kinofleet
