#pragma once

#include <array>
#include <vector>

#include "kinofleet/sim/model/course.hpp"
#include "kinofleet/sim/model/fleet.hpp"
#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/kinematics.hpp"
#include "kinofleet/sim/model/plan.hpp"
#include "kinofleet/sim/model/travel_times.hpp"

namespace kinofleet {

/// A robot at rest.
struct Standing {
  Pose pose;
  Time since = 0;
  bool loaded = false;
  Model model = 0;

  [[nodiscard]] Standing after(const Action& action) const {
    return {action.to, action.end, is_loaded_after(action.kind, loaded), model};
  }

  /// For the table that leads this robot there.
  [[nodiscard]] Destination bound_for(Cell cell, std::optional<Heading> heading = std::nullopt) const {
    return {cell, loaded, heading, model};
  }
};

/// Everything that stays the same during a run: the floor, how robots move on it, and what follows from both.
class World {
 public:
  /// A planner's own view of the floor. The time spent on its travel tables is added to the totals of
  /// `account`, the real world's, so that results show all of it.
  World(Grid grid, Fleet fleet, const TravelTimes* account = nullptr, Tolls tolls = {});

  /// The robots of `real` on another floor of the same size, or with tolls.
  World(const World& real, Grid grid, Tolls tolls = {});

  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World() = default;

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] double cell_size() const { return kinematics(false).cell_size(); }  ///< Only of square cells.
  [[nodiscard]] CellSize cell_sizes() const { return kinematics(false).cell_sizes(); }
  [[nodiscard]] const Fleet& fleet() const { return fleet_; }

  /// Without a model, it is that of the slowest robots.
  [[nodiscard]] const Kinematics& kinematics(bool loaded, Model model = 0) const {
    return fleet_.models[model][loaded ? 1 : 0];
  }
  [[nodiscard]] const Kinematics& kinematics(const Standing& robot) const {
    return kinematics(robot.loaded, robot.model);
  }

  /// For the moves that the robot can make straight ahead, with the zones there.
  [[nodiscard]] const Kinematics& moves_from(const Standing& robot) const {
    return kinematics(robot).from(robot.pose);
  }

  [[nodiscard]] Course course(const Standing& from, const Action& move) const {
    return {grid_, moves_from(from), from.pose.cell, move};
  }

  /// The robot of this number at the start of a run.
  [[nodiscard]] Standing standing(int robot, Pose pose) const {
    return {pose, 0, false, fleet_.model_of(robot)};
  }

  [[nodiscard]] const Tolls& tolls() const { return tolls_; }

  /// Travel times with this world's tolls added. The real world has no tolls.
  [[nodiscard]] const TravelTimes& travel_times() const { return travel_times_; }

  /// Whether a robot that stays here would wall others in. Plans should pass through, not end here.
  [[nodiscard]] bool must_keep_clear(Cell cell) const { return keep_clear_[cell]; }

  /// A lower bound on the travel time that needs no table: the time if there were no walls, zones or turns.
  [[nodiscard]] Time least_travel_time(Cell from, Cell to, bool loaded, Model model = 0) const;
  [[nodiscard]] Time least_travel_time(const Standing& robot, Cell to) const {
    return least_travel_time(robot.pose.cell, to, robot.loaded, robot.model);
  }

  /// The same for the slowest loaded robot, if all the way lay in the slowest zone.
  [[nodiscard]] Time time_at_a_crawl(Cell from, Cell to) const;

 private:
  Grid grid_;
  Fleet fleet_;
  Tolls tolls_;
  std::vector<bool> keep_clear_;
  TravelTimes travel_times_;
};

/// The cells that a straight move on this grid can span at most.
int longest_move(const Grid& grid);

/// Calls `visit(cell, interval)` for each cell that a robot occupies, in order. The last stay never ends.
template <typename Visit>
void for_each_stay(const World& world, Standing robot, std::span<const Action> actions, Visit visit) {
  Time entered = robot.since;
  for (const Action& action : actions) {
    if (action.kind == ActionKind::move) {
      const Course course = world.course(robot, action);
      for (int index = 0; index <= course.cells(); ++index) {
        const Interval stay = course.stay(index);
        if (index > 0) entered = stay.begin;
        if (index < course.cells()) visit(course.cell(index), Interval{entered, stay.end});
      }
    }
    robot = robot.after(action);
  }
  visit(robot.pose.cell, Interval{entered, kForever});
}

}  // namespace kinofleet
