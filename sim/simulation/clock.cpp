#include "kinofleet/sim/simulation/clock.hpp"

#include <algorithm>
#include <utility>

namespace kinofleet {
namespace {

std::int64_t steps_to_reach(Time length, Time step) { return (length + step - 1) / step; }

}  // namespace

Clock::Clock(const Delays& delays, std::size_t robots, std::uint64_t seed, Time end)
    : delays_(delays), random_halts_(delays, robots, seed), end_(end) {
  for (const Halt& halt : delays.scripted) schedule(halt.at, {Kind::halt, halt});
  for (int robot = 0; delays.rate > 0 && robot < static_cast<int>(robots); ++robot)
    schedule_random_halt(robot, 0);
  schedule_look_at_queues(0);
  schedule(0, {Kind::episode});
}

std::optional<Clock::Tick> Clock::next(Time time) {
  while (events_.next_time() <= std::min(time, end_)) {
    const Time now = events_.next_time();
    if (const auto tick = handle(now, events_.take_next())) return tick;
  }
  return std::nullopt;
}

void Clock::beat(Time step) {
  if (last_episode_ + step < end_) schedule(last_episode_ + step, {Kind::episode});
}

void Clock::sleep(Time step, Time alarm) {
  alarm = std::min(alarm, end_);
  if (alarm <= last_episode_ + step) return beat(step);
  step_ = step;
  alarm_ = alarm;
  schedule(alarm, {Kind::alarm});
}

void Clock::schedule(Time time, const Event& event) {
  events_.schedule(time, event, static_cast<std::uint8_t>(event.kind));
}

void Clock::schedule_random_halt(int robot, Time after) {
  const Halt halt = random_halts_.next(robot, after);
  schedule(halt.at, {Kind::halt, halt, true});
}

void Clock::schedule_look_at_queues(Time from) {
  if (!delays_.any() || std::exchange(is_look_scheduled_, true)) return;
  constexpr Time kFirst = kQueueSample / 2;
  schedule(kFirst + steps_to_reach(from - kFirst, kQueueSample) * kQueueSample, {Kind::look_at_queues});
}

/// None for an event that has become void.
std::optional<Clock::Tick> Clock::handle(Time now, const Event& event) {
  Tick tick{event.kind, now, event.halt};
  switch (event.kind) {
    case Kind::halt:
      if (alarm_) tick.skipped = wake(now);
      if (event.is_random) schedule_random_halt(event.halt.robot, now);
      break;
    case Kind::alarm:
      if (alarm_ != now) return std::nullopt;  // It is of a sleep that a halt has ended.
      tick.skipped = wake(now);
      break;
    case Kind::look_at_queues:
      is_look_scheduled_ = false;
      if (alarm_) return std::nullopt;
      schedule_look_at_queues(now + 1);
      break;
    case Kind::episode:
      last_episode_ = now;
  }
  return tick;
}

/// The next episode is the first on the old beat that is not past. Returns how many were left out.
std::int64_t Clock::wake(Time now) {
  alarm_.reset();
  const std::int64_t steps = steps_to_reach(now - last_episode_, step_);
  beat(steps * step_);
  schedule_look_at_queues(now);
  return steps - 1;
}

}  // namespace kinofleet
