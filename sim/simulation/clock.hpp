#pragma once

#include <optional>

#include "kinofleet/sim/engine/event_queue.hpp"
#include "kinofleet/sim/execution/halts.hpp"

namespace kinofleet {

/// The run's queue of events. It calls episodes on the beat, and none while the floor is asleep.
class Clock {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;

    virtual void halt(const Halt& halt) = 0;

    /// Notes who stands behind a halted robot, and books `span` for each.
    virtual void look_at_queues(Time now, Time span) = 0;

    /// So many episodes after the last one were left out.
    virtual void skip_episodes(std::int64_t count) = 0;

    /// It must end with `beat` or `sleep`.
    virtual void run_episode(Time now) = 0;
  };

  /// `delays` and `listener` must outlive it.
  Clock(const Delays& delays, std::size_t robots, std::uint64_t seed, Time duration, Listener& listener);

  /// Handles every event up to and at `time`.
  void run_until(Time time);

  /// The next episode comes this long after the present one.
  void beat(Time step);

  /// The same, but episodes are left out until `alarm` or a halt, whichever comes first.
  void sleep(Time step, Time alarm);

  /// The run is to end sooner than was thought, but not before the present event.
  void end_at(Time end) { duration_ = end; }

 private:
  /// Events of one instant come in this order, and within a kind in the order in which they were scheduled.
  /// What robots finish in that instant comes before them all.
  enum class Kind : std::uint8_t { halt, alarm, look_at_queues, episode };

  struct Event {
    Kind kind;
    Halt halt = {};
    bool is_random = false;  ///< The robot's next random halt is drawn when this one begins.
  };

  void schedule(Time time, const Event& event);
  void schedule_random_halt(int robot, Time after);
  void schedule_look_at_queues(Time from);
  void handle(Time now, const Event& event);
  void wake(Time now);

  const Delays& delays_;
  Listener& listener_;
  RandomHalts random_halts_;
  EventQueue<Event> events_;
  Time duration_;
  Time last_episode_ = 0;
  Time step_ = 0;
  std::optional<Time> alarm_;  ///< Set while the floor is asleep.
  bool is_look_scheduled_ = false;
};

}  // namespace kinofleet
