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

/// Of the spells as they were added, the one that begins first.
Interval Schedule::first_ending_after(Time time) const {
  const auto single = std::ranges::upper_bound(once_, time, {}, &Interval::end);
  Interval first = single == once_.end() ? kNever : *single;
  for (const Interval spell : daily_) {
    const Time end = time + kDay - ((time - spell.end) % kDay + kDay) % kDay;
    if (const Interval next = spell.shifted(end - spell.end); next.begin < first.begin) first = next;
  }
  return first;
}

Interval Schedule::next(Time time) const {
  Interval spell = first_ending_after(time);
  spell.begin = std::max(spell.begin, time);
  // Daily spells that cover one day without help cover all.
  const Time endless = std::max(spell.begin, last_single_end()) + 2 * kDay;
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
  bool has_daily = false;
  const auto note = [&](const Schedule& schedule) {
    time = std::max(time, schedule.last_single_end());
    has_daily = has_daily || schedule.is_daily();
  };
  for (const auto& [cell, schedule] : stations) note(schedule);
  for (const auto& [robot, schedule] : robots) note(schedule);
  for (const Area& area : areas) note(area.closed);
  return time + (has_daily ? kDay : 0);
}

}  // namespace kinofleet
