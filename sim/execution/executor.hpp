#pragma once

#include <functional>
#include <stdexcept>
#include <vector>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/execution/barriers.hpp"

namespace kinofleet {

/// How robots drive plans that give only an order.
struct Driving {
  int longest_run = std::numeric_limits<int>::max();  ///< In cells, from rest to rest.
  bool waits_for_cut = false;  ///< Whether new plans begin only once all robots have braked out of the old.
};

/// What robots report to as they go. An executor is lent one for each call, and keeps none.
class ExecutionHost {
 public:
  virtual ~ExecutionHost() = default;

  virtual void end_action(int robot, const Standing& before, const Action& action) = 0;

  /// The robot stands at its station from now on.
  virtual void begin_serve(int /*robot*/, Time /*now*/) {}

  /// When the robot's present serve ends, as far as is known. Asked again, it may name another time. None if
  /// a serve lasts as long as was planned.
  virtual std::optional<Time> serve_end(int /*robot*/, Time /*now*/) { return std::nullopt; }
};

/// A host that only hears of actions.
class ActionSink final : public ExecutionHost {
 public:
  using Hear = std::function<void(int robot, const Standing& before, const Action& action)>;

  explicit ActionSink(Hear hear = nullptr) : hear_(std::move(hear)) {}

  void end_action(int robot, const Standing& before, const Action& action) override {
    if (hear_) hear_(robot, before, action);
  }

 private:
  Hear hear_;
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
  [[nodiscard]] virtual std::unique_ptr<Executor> copy() const = 0;

  /// Handles every event up to and at `time`.
  virtual void run_until(Time time, ExecutionHost& host) = 0;

  /// Between `run_until` and `commit`: robots leave the stations at which their stays have been cut short.
  virtual void end_serves_cut_short(ExecutionHost& /*host*/) {}

  [[nodiscard]] virtual Whereabouts motion(int robot) const = 0;

  /// What each robot is bound to if new plans take effect at `cut`, which is now or later by the planning
  /// latency. Goals are left empty. Robots are not affected until `adopt`, so it may be called again.
  virtual std::vector<RobotState> commit(Time cut, ExecutionHost& host) = 0;

  /// Replaces all that was not committed. The plans have been checked, but for what only the executor can
  /// tell; if it finds a fault, it returns that and changes nothing. The robots of `rescued` are
  /// committed to the whole of their plans from then on.
  virtual std::optional<std::string> adopt(const Episode& episode, std::vector<Plan> plans,
                                           std::span<const int> rescued, ExecutionHost& host) = 0;

  /// The robot stops as soon as it safely can, and is out for good. What `commit` last said is then void.
  virtual void stop_for_good(int robot, ExecutionHost& host) = 0;

  /// Whether robots do just what their plans say. Such a robot can stop only where its plan ends.
  [[nodiscard]] virtual bool keeps_times() const = 0;

  /// Runs to `end`, and reports the actions then under way whole.
  virtual void finish(Time end, ExecutionHost& host) = 0;

  /// The robot brakes to the first centre where it can, and stands this long. One that keeps times cannot.
  virtual void halt(int /*robot*/, Time /*duration*/, ExecutionHost& /*host*/) {
    throw std::logic_error("timed plans allow no halt");
  }

  /// Call it again whenever they have changed. One that keeps times obeys none.
  virtual void set_barriers(const Barriers& /*barriers*/, ExecutionHost& /*host*/) {
    throw std::logic_error("timed plans allow no barrier");
  }

  /// Whether the robot stands in a queue with a halted robot at its head.
  [[nodiscard]] virtual bool waits_behind_halt(int /*robot*/) const { return false; }
};

}  // namespace kinofleet
