#pragma once

#include "kinofleet/sim/dispatch/workload.hpp"
#include "kinofleet/sim/simulation/wait_book.hpp"

namespace kinofleet {

struct RunState;

/// Hears what happens in a run, and changes nothing. The arguments last only for the call.
class Listener {
 public:
  struct Planning {
    double seconds = 0;         ///< The planner's wall time,
    double search_seconds = 0;  ///< and that less the time for travel tables.
    bool is_partial = false;    ///< Some robots, or all, could only keep their previous plans.
  };

  virtual ~Listener() = default;

  // For each robot, these three come in the order of time.

  virtual void waited(const Wait& /*wait*/) {}

  /// The robot's battery lasted until `powered_until`, which is kForever unless it went flat.
  virtual void acted(int /*robot*/, const Standing& /*before*/, const Action& /*action*/,
                     Time /*powered_until*/) {}

  /// After the action at a goal. `task` is given if that completes one.
  virtual void reached_goal(const RunState& /*state*/, int /*robot*/, Time /*time*/,
                            const std::optional<TaskTimes>& /*task*/) {}

  virtual void stood_behind_halt(int /*robot*/, Time /*span*/) {}
  virtual void moved_goods(const GoodsEvent& /*event*/) {}

  // Of an episode, in this order.

  virtual void assigner_failed(Time /*now*/, const std::string& /*reason*/) {}

  /// `rules_seconds` is the wall time of the assigner and of the rules for orders.
  virtual void gave_goals(const RunState& /*state*/, const Episode& /*episode*/, double /*rules_seconds*/) {}
  virtual void rescued() {}

  /// `as_asked` is what the planner was given. It is null if it was the last resort that failed, or nobody
  /// wants it.
  virtual void failed(Time /*now*/, const std::string& /*reason*/, const Episode* /*as_asked*/) {}
  [[nodiscard]] virtual bool wants_failed_episodes() const { return false; }
  virtual void planned(const Planning& /*planning*/) {}

  /// So many episodes after that at `last`, `step` apart, were left out.
  virtual void slept(Time /*last*/, Time /*step*/, std::int64_t /*count*/) {}

  /// The run will end sooner than its scenario says.
  virtual void will_end(Time /*end*/) {}
  virtual void ended(const RunState& /*state*/) {}
};

using Listeners = std::span<Listener* const>;

}  // namespace kinofleet
