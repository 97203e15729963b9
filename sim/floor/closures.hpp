#pragma once

#include <functional>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/execution/barriers.hpp"
#include "kinofleet/sim/floor/access.hpp"

namespace kinofleet {

/// Closes and opens the calendar's areas. Planners need know nothing of it: they are shown a floor on which
/// the area is blocked, but for a way out for each robot that is still in it.
class Closures {
 public:
  struct Setup {
    const Calendar& calendar;
    bool carries_shelves;
    bool are_serves_barred;  ///< With orders a shelf may stand at a closed station, and it is the picker who
                             ///< waits.
    Time period;             ///< The usual time between episodes.
  };

  /// Gives the longest time that a robot is yet to stand at a goal in one of these cells, which are in order.
  using LongestGoal = std::function<Time(const std::vector<Cell>& cells)>;

  Closures(const Setup& setup, const World& world);

  /// Call it first in an episode. Returns whether the barriers have changed; the robots' states are then
  /// void.
  bool seal(const Episode& episode, const LongestGoal& longest_goal);

  /// Call it next. It brings `access` and `world` up to date, and returns whether either has changed.
  bool survey(const Episode& episode);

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
  [[nodiscard]] Time time_to_clear(const Area& area, const Episode& episode,
                                   const LongestGoal& longest_goal) const;
  [[nodiscard]] std::vector<int> robots_touching(const Area& area, const Episode& episode) const;
  void close_if_clear(Area& area, const Episode& episode);
  [[nodiscard]] std::vector<Cell> cells_from(Stage least) const;
  void open_way_out(const Grid& grid, const Standing& from, std::vector<bool>& is_blocked) const;
  [[nodiscard]] std::vector<Cell> cells_to_block(const Episode& episode) const;
  void show_floor(const World& base, const std::vector<Cell>& blocked);

  const Calendar& calendar_;
  bool carries_shelves_;
  Time period_;
  std::vector<Area> areas_;
  std::vector<AreaClosure> past_;
  Barriers barriers_;
  Access access_;

  // What `access_` and `world_` were made from.
  const World* base_;  ///< The floor without closures.
  std::vector<Stage> stages_;
  std::vector<Cell> blocked_;
  Access::Part open_;
  Access::Part lasting_;

  const World* world_;
  /// One for each set of blocked cells, as planners may count on a world to last for the run. Only the
  /// present one keeps its tables.
  std::vector<std::shared_ptr<const World>> worlds_;
  int floor_changes_ = 0;
};

}  // namespace kinofleet
