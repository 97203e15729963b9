#pragma once

#include "kinofleet/sim/model/calendar.hpp"

namespace kinofleet {

/// What the calendar keeps robots from doing, whatever their plans say. A robot that comes to a barrier waits
/// there for its next plan.
struct Barriers {
  /// A robot that would wait longer for a station is better given another plan, so none is foreseen to.
  static constexpr Time kLongestWait = 30 * kSecond;

  /// By cell, or empty if none is. A robot may drive on within these cells, but not into them.
  std::vector<bool> sealed;

  /// If not null, no serve begins while its station is closed.
  const Calendar* calendar = nullptr;

  [[nodiscard]] bool bar_move(Cell from, Cell to) const {
    return !sealed.empty() && sealed[to] && !sealed[from];
  }

  /// When a serve may begin that could begin now; kForever if that is long off.
  [[nodiscard]] Time serve_begins(Cell station, Time now) const {
    const Interval pause = calendar != nullptr ? calendar->breaks_of(station).next(now) : Schedule::kNever;
    return pause.begin > now ? now : pause.end - now > kLongestWait ? kForever : pause.end;
  }
};

}  // namespace kinofleet
