#pragma once

#include <list>

#include "kinofleet/sim/dispatch/workload.hpp"
#include "kinofleet/sim/execution/barriers.hpp"
#include "kinofleet/sim/tasks/access.hpp"

namespace kinofleet {

/// Closes and opens the calendar's areas. Planners need know nothing of it: they are shown a floor on which
/// the area is blocked, but for a way out for each robot that is still in it.
class Closures {
 public:
  /// The arguments must outlive it. `period` is the usual time between episodes.
  Closures(const TaskRules& rules, const Workload& work, Time period);

  /// Call it first in an episode. Returns whether the barriers have changed; the robots' states are then
  /// void.
  bool seal(const Episode& episode);

  /// Call it next. It brings the three below up to date.
  void survey(const Episode& episode);

  [[nodiscard]] const Barriers& barriers() const { return barriers_; }
  [[nodiscard]] const Access& access() const { return access_; }

  /// The floor that robots can drive on. It is the episode's own while no area is sealed.
  [[nodiscard]] const World& world() const { return *world_; }

  /// How often that has changed because of an area.
  [[nodiscard]] int floor_changes() const { return floor_changes_; }

  /// Hears of each action as it ends.
  void note(int robot, const Standing& before, const Action& action);

  /// For a fleet at rest: until when nothing in the calendar calls for an episode.
  [[nodiscard]] Time idle_until(Time now) const;

  /// The closures that were to begin before the run's end.
  [[nodiscard]] std::vector<AreaClosure> history(Time end) const;

 private:
  enum class Stage : std::uint8_t {
    open,
    winding_down,  ///< No new work goes there, and nobody parks or charges there.
    sealed,        ///< Nobody enters, and those in it leave.
    closed,        ///< It is empty. That may be ahead of time.
  };

  struct Area {
    Stage stage = Stage::open;
    AreaClosure closure;  ///< The present or next one.
    Time last_touched = 0;
    Time winds_down_at = 0;
  };

  [[nodiscard]] bool contains(const Area& area, Cell cell) const;
  [[nodiscard]] Time time_to_clear(const Area& area, const Episode& episode) const;
  [[nodiscard]] std::vector<int> robots_touching(const Area& area, const Episode& episode) const;
  void close_if_clear(Area& area, const Episode& episode);
  [[nodiscard]] std::vector<Cell> cells_from(Stage least) const;
  void open_way_out(const Grid& grid, const Standing& from, std::vector<bool>& is_blocked) const;
  [[nodiscard]] std::vector<Cell> cells_to_block(const Episode& episode) const;
  void show_floor(const World& base, const std::vector<Cell>& blocked);

  const TaskRules& rules_;
  const Calendar& calendar_;
  const Workload& work_;
  Time period_;
  std::vector<Area> areas_;
  std::vector<AreaClosure> past_;
  Barriers barriers_;
  Access access_;

  // What `access_` and `world_` were made from.
  const World* base_ = nullptr;  ///< The floor without closures.
  std::vector<Stage> stages_;
  std::vector<Cell> blocked_;
  Access::Part open_;
  Access::Part lasting_;

  const World* world_ = nullptr;
  std::list<World> worlds_;  ///< Planners may count on each to last for the run.
  int floor_changes_ = 0;
};

}  // namespace kinofleet
