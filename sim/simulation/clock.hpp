#pragma once

#include <optional>

#include "kinofleet/sim/engine/event_queue.hpp"
#include "kinofleet/sim/execution/halts.hpp"

namespace kinofleet {

/// The run's queue of events. It has episodes on the beat, and none while the floor is asleep.
class Clock {
 public:
  /// Events of one instant come in this order, and within a kind in the order in which they were scheduled.
  /// What robots finish in that instant comes before them all.
  enum class Kind : std::uint8_t { halt, alarm, look_at_queues, episode };

  /// Queues behind halted robots are looked at in the middle of each span of this length.
  static constexpr Time kQueueSample = kSecond / 4;

  struct Tick {
    Kind kind;
    Time time;
    Halt halt = {};
    std::optional<std::int64_t> skipped =
        std::nullopt;  ///< If it wakes the floor: the episodes that were left out.
  };

  /// `delays` must outlive it.
  Clock(const Delays& delays, std::size_t robots, std::uint64_t seed, Time end);

  /// The next event up to and at `time`. An episode must end with `beat` or `sleep`.
  std::optional<Tick> next(Time time);

  /// The next episode comes this long after the present one.
  void beat(Time step);

  /// The same, but episodes are left out until `alarm` or a halt, whichever comes first.
  void sleep(Time step, Time alarm);

  /// When the run ends.
  [[nodiscard]] Time end() const { return end_; }

  /// The run is to end sooner than was thought, but not before the present event.
  void end_at(Time end) { end_ = end; }

 private:
  struct Event {
    Kind kind;
    Halt halt = {};
    bool is_random = false;  ///< The robot's next random halt is drawn when this one begins.
  };

  void schedule(Time time, const Event& event);
  void schedule_random_halt(int robot, Time after);
  void schedule_look_at_queues(Time from);
  std::optional<Tick> handle(Time now, const Event& event);
  std::int64_t wake(Time now);

  const Delays& delays_;
  RandomHalts random_halts_;
  EventQueue<Event> events_;
  Time end_;
  Time last_episode_ = 0;
  Time step_ = 0;
  std::optional<Time> alarm_;  ///< Set while the floor is asleep.
  bool is_look_scheduled_ = false;
};

}  // namespace kinofleet
