#include "kinofleet/sim/simulation/clock.hpp"

#include <algorithm>
#include <utility>

namespace kinofleet {
namespace {

/// Queues are looked at in the middle of each span of this length.
constexpr Time kQueueSample = kSecond / 4;

std::int64_t steps_to_reach(Time length, Time step) { return (length + step - 1) / step; }

}  // namespace

Clock::Clock(const Delays& delays, std::size_t robots, std::uint64_t seed, Time duration, Listener& listener)
    : delays_(delays), listener_(listener), random_halts_(delays, robots, seed), duration_(duration) {
  for (const Halt& halt : delays.scripted) schedule(halt.at, {Kind::halt, halt});
  for (int robot = 0; delays.rate > 0 && robot < static_cast<int>(robots); ++robot)
    schedule_random_halt(robot, 0);
  schedule_look_at_queues(0);
  schedule(0, {Kind::episode});
}

void Clock::run_until(Time time) {
  events_.run_until(time, [&](Time now, const Event& event) { handle(now, event); });
}

void Clock::beat(Time step) {
  if (last_episode_ + step < duration_) schedule(last_episode_ + step, {Kind::episode});
}

void Clock::sleep(Time step, Time alarm) {
  alarm = std::min(alarm, duration_);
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

void Clock::handle(Time now, const Event& event) {
  if (now > duration_) return;
  switch (event.kind) {
    case Kind::halt:
      if (alarm_) wake(now);
      listener_.halt(event.halt);
      if (event.is_random) schedule_random_halt(event.halt.robot, now);
      return;
    case Kind::alarm:
      if (alarm_ == now) wake(now);  // Any other is of a sleep that a halt has ended.
      return;
    case Kind::look_at_queues:
      is_look_scheduled_ = false;
      if (alarm_) return;
      listener_.look_at_queues(now, kQueueSample);
      return schedule_look_at_queues(now + 1);
    case Kind::episode:
      last_episode_ = now;
      return listener_.run_episode(now);
  }
}

/// The next episode is the first on the old beat that is not past.
void Clock::wake(Time now) {
  alarm_.reset();
  const std::int64_t steps = steps_to_reach(now - last_episode_, step_);
  listener_.skip_episodes(steps - 1);
  beat(steps * step_);
  schedule_look_at_queues(now);
}

}  // namespace kinofleet
