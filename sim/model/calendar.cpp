#include "kinofleet/sim/model/calendar.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

template <typename Key>
const Schedule& schedule_of(const std::map<Key, Schedule>& schedules, Key key) {
  static const Schedule none;
  const auto found = schedules.find(key);
  return found == schedules.end() ? none : found->second;
}

}  // namespace

void Schedule::add(Interval spell) {
  const auto first = std::ranges::lower_bound(once_, spell.begin, {}, &Interval::end);
  const auto last = std::ranges::upper_bound(once_, spell.end, {}, &Interval::begin);
  if (first != last) spell = {std::min(spell.begin, first->begin), std::max(spell.end, last[-1].end)};
  once_.insert(once_.erase(first, last), spell);
}

void Schedule::add_repeating(Interval shown, Time period, const WallClock& clock) {
  repeating_.emplace_back(shown, period);
  period_ = std::max(period_, period);
  clock_ = clock;
}

/// Of the spells as they were added, the one that begins first.
Interval Schedule::first_ending_after(Time time) const {
  const auto single = std::ranges::upper_bound(once_, time, {}, &Interval::end);
  Interval first = single == once_.end() ? kNever : *single;
  const Time now = clock_.shown_at(time);
  for (const auto& [spell, period] : repeating_) {
    Interval next = {time, time};
    // Where the clock is put forward or back, a spell may fall out or be over already.
    for (Time end = now + period - ((now - spell.end) % period + period) % period;
         next.end <= std::max(time, next.begin); end += period)
      next = {clock_.time_of(end - (spell.end - spell.begin)), clock_.time_of(end)};
    if (next.begin < first.begin) first = next;
  }
  return first;
}

Interval Schedule::next(Time time) const {
  Interval spell = first_ending_after(time);
  spell.begin = std::max(spell.begin, time);
  // Repeating spells that cover one period without help cover all.
  const Time endless = std::max(spell.begin, last_single_end()) + 2 * period_;
  while (spell.end < kForever) {
    const Interval further = first_ending_after(spell.end);
    if (further.begin > spell.end) break;
    spell.end = further.end > endless ? kForever : further.end;
  }
  return spell;
}

std::vector<Interval> Schedule::spells_in(Interval span) const {
  std::vector<Interval> spells;
  for (Interval spell = next(span.begin); spell.begin < span.end;
       spell = spell.end < kForever ? next(spell.end) : kNever)
    spells.push_back(spell);
  return spells;
}

Time Schedule::open_time(Interval span) const {
  Time open = std::max<Time>(0, span.end - span.begin);
  if (empty()) return open;
  for (const Interval spell : spells_in(span)) open -= std::min(spell.end, span.end) - spell.begin;
  return open;
}

const Schedule& Calendar::breaks_of(Cell station) const { return schedule_of(stations, station); }
const Schedule& Calendar::off_duty(int robot) const { return schedule_of(robots, robot); }

Time Calendar::next_change_at(Cell station, Time time) const {
  const Interval pause = breaks_of(station).next(time);
  if (pause.begin > time) return pause.begin;
  return pause.end < kForever && is_shut(station, time) ? pause.end - notice : pause.end;
}

Time Calendar::all_have_opened(Time time) const {
  Time period = 0;
  const auto note = [&](const Schedule& schedule) {
    time = std::max(time, schedule.last_single_end());
    period = std::max(period, schedule.period());
  };
  for (const auto& [cell, schedule] : stations) note(schedule);
  for (const auto& [robot, schedule] : robots) note(schedule);
  for (const Area& area : areas) note(area.closed);
  return time + period;
}

}  // namespace kinofleet
