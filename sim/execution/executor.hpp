#pragma once

#include <functional>
#include <stdexcept>
#include <vector>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/execution/barriers.hpp"

namespace kinofleet {

/// Hears of each action as it ends.
using ActionSink = std::function<void(int robot, const Standing& before, const Action& action)>;

/// How robots drive plans that give only an order.
struct Driving {
  int longest_run = std::numeric_limits<int>::max();  ///< In cells, from rest to rest.
  bool waits_for_cut = false;  ///< Whether new plans begin only once all robots have braked out of the old.
};

/// Decides how long robots stand at stations, where that is not known when they get there.
class ServeClock {
 public:
  virtual ~ServeClock() = default;

  /// The robot stands at its station from now on.
  virtual void begin_serve(int robot, Time now) = 0;

  /// When the robot's present serve ends, as far as is known. Asked again, it may name another time.
  [[nodiscard]] virtual Time serve_end(int robot, Time now) = 0;
};

enum class Execution : std::uint8_t {
  timed,  ///< Robots do just what their plans say, when they say.
  graph,  ///< They keep to the order in which their plans pass each cell.
};

/// Where a robot is at one instant.
struct Whereabouts {
  Standing before;               ///< Where its present action began, or where it rests.
  std::optional<Action> action;  ///< The one under way. Only its kind and start are certain.
  double cells_ahead = 0;        ///< How far it has come, if that is a move.
};

/// Turns plans into motion, event by event.
class Executor {
 public:
  virtual ~Executor() = default;

  /// Handles every event up to and at `time`.
  virtual void run_until(Time time) = 0;

  /// Between `run_until` and `commit`: robots leave the stations at which their stays have been cut short.
  virtual void end_serves_cut_short() {}

  [[nodiscard]] virtual Whereabouts motion(int robot) const = 0;

  /// What each robot is bound to if new plans take effect at `cut`, which is now or later by the planning
  /// latency. Goals are left empty. Robots are not affected until `adopt`, so it may be called again.
  virtual std::vector<RobotState> commit(Time cut) = 0;

  /// Replaces all that was not committed. The plans have been checked, but for what only the executor can
  /// tell; if it finds a fault, it returns that and changes nothing. The robots of `rescued` are
  /// committed to the whole of their plans from then on.
  virtual std::optional<std::string> adopt(const Episode& episode, std::vector<Plan> plans,
                                           std::span<const int> rescued) = 0;

  /// The robot stops as soon as it safely can, and is out for good. What `commit` last said is then void.
  virtual void stop_for_good(int robot) = 0;

  /// Whether robots do just what their plans say. Such a robot can stop only where its plan ends.
  [[nodiscard]] virtual bool keeps_times() const = 0;

  /// Runs to `end`, and reports the actions then under way whole.
  virtual void finish(Time end) = 0;

  /// The robot brakes to the first centre where it can, and stands this long. One that keeps times cannot.
  virtual void halt(int /*robot*/, Time /*duration*/) { throw std::logic_error("timed plans allow no halt"); }

  /// The barriers must outlive it. Call it again whenever they have changed. One that keeps times obeys none.
  virtual void set_barriers(const Barriers& /*barriers*/) {
    throw std::logic_error("timed plans allow no barrier");
  }

  /// Whether the robot stands in a queue with a halted robot at its head.
  [[nodiscard]] virtual bool waits_behind_halt(int /*robot*/) const { return false; }
};

}  // namespace kinofleet
