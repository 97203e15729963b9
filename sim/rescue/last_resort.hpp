#pragma once

#include <optional>
#include <vector>

#include "kinofleet/sim/rescue/progress_watch.hpp"
#include "kinofleet/sim/rescue/shifts.hpp"

namespace kinofleet {

/// Plans for the whole fleet that get one robot out of a jam.
struct Rescue {
  std::vector<Plan> plans;  ///< By robot. Those outside the group keep their previous plans, or a first part.
  std::vector<int> group;   ///< The robots that must follow theirs to the end, the rescued one first.
};

/// Steps in where a planner gets a robot nowhere. A planner cannot see a gain that lies past its window, such
/// as backing out of a long lane, and has no reason to move an idle robot.
class LastResort {
 public:
  LastResort(ProgressWatch watch, PlanTiming timing, std::size_t robots)
      : watch_(std::move(watch)), timing_(timing), attempts_(robots) {}

  /// Call it in each episode once the robots have their goals, even if nobody is to be rescued.
  void observe(const Episode& episode, int floor_revision, const std::vector<bool>& held = {});
  [[nodiscard]] ProgressWatch& watch() { return watch_; }
  [[nodiscard]] const ProgressWatch& watch() const { return watch_; }

  /// For the robot that has waited longest of those that are stuck, if any. Call it in every episode.
  std::optional<Rescue> plan(const Episode& episode);

  /// Takes their goals from robots that have no way there, so that they give way to those that have.
  void withhold_hopeless_goals(Episode& episode) const;

 private:
  /// What has been tried for one robot since it last reached a goal.
  struct Attempts {
    std::int64_t leg = -1;
    int rescues = 0;
    int failures = 0;
    Time next = 0;                         ///< No new attempt before then.
    std::vector<Load> hopeless_with = {};  ///< If no way exists: the fleet's loads, with which that holds.
  };

  /// A rescue that is under way, or was lately.
  struct Site {
    Cell centre;
    std::vector<int> group;
    Time active_until;
  };

  void update(const Episode& episode);
  [[nodiscard]] bool has_overtaken(const Episode& episode, int other, int robot) const;
  [[nodiscard]] Time fair_start(const Episode& episode, int robot, std::span<const Shift> shifts) const;
  [[nodiscard]] int count_moving_neighbours(const Episode& episode, int robot) const;
  std::int64_t effort_for(const Episode& episode, const Attempts& attempts);
  std::optional<Rescue> attempt(const Episode& episode, int robot);

  ProgressWatch watch_;
  int floor_revision_ = 0;
  PlanTiming timing_;
  std::vector<Attempts> attempts_;  ///< By robot.
  std::vector<Site> sites_;
  Time next_long_search_ = 0;
};

}  // namespace kinofleet
