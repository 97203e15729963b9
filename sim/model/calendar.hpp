#pragma once

#include <map>
#include <string>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/wall_clock.hpp"

namespace kinofleet {

/// The times at which one thing is out of use. Spells that touch or overlap count as one.
class Schedule {
 public:
  static constexpr Interval kNever = {kForever, kForever};

  void add(Interval spell);

  /// A spell by the clock, which also comes every `period` before and after. All go by the same clock.
  void add_repeating(Interval shown, Time period, const WallClock& clock);

  [[nodiscard]] bool empty() const { return once_.empty() && repeating_.empty(); }

  /// The spell that is under way at this time, or else the next, or kNever. It begins at `time` at the
  /// soonest.
  [[nodiscard]] Interval next(Time time) const;

  [[nodiscard]] bool covers(Time time) const { return !empty() && next(time).begin == time; }

  /// The spells that begin within this span, the first cut to it.
  [[nodiscard]] std::vector<Interval> spells_in(Interval span) const;

  /// For how much of the span the thing is in use.
  [[nodiscard]] Time open_time(Interval span) const;

  /// From when on it only repeats itself, and after how long. That is 0 if no spell comes again.
  [[nodiscard]] Time last_single_end() const { return once_.empty() ? 0 : once_.back().end; }
  [[nodiscard]] Time period() const { return period_; }

 private:
  [[nodiscard]] Interval first_ending_after(Time time) const;

  std::vector<Interval> once_;                        ///< In order, and apart.
  std::vector<std::pair<Interval, Time>> repeating_;  ///< Each with its period.
  Time period_ = 0;
  WallClock clock_;
};

/// What is out of use when.
struct Calendar {
  struct Area {
    std::string name;  ///< It may be empty.
    Cell top_left = 0;
    Cell bottom_right = 0;
    std::vector<Cell> cells;  ///< Those in it that are no walls.
    Schedule closed;
  };

  /// One entry that closes stations. Only results need it, as `stations` has them all.
  struct Break {
    std::string name;  ///< It may be empty.
    std::vector<Cell> stations;
    Schedule closed = {};
  };

  std::map<Cell, Schedule> stations;
  std::vector<Break> breaks;
  std::map<int, Schedule> robots;
  std::vector<Area> areas;

  /// A generous time for a trip. Work winds down this long before an area closes, and shelves are fetched
  /// this long before a station opens again.
  Time notice = 0;

  [[nodiscard]] bool empty() const { return stations.empty() && robots.empty() && areas.empty(); }

  /// These are empty for one that is always in use.
  [[nodiscard]] const Schedule& breaks_of(Cell station) const;
  [[nodiscard]] const Schedule& off_duty(int robot) const;

  /// Whether the station is closed, and stays so for too long for shelves to wait.
  [[nodiscard]] bool is_shut(Cell station, Time time) const {
    const Interval pause = breaks_of(station).next(time);
    return pause.begin == time && pause.end > time + notice;
  }

  /// The first time after this one at which the station's `is_shut` changes, or a break of its begins or
  /// ends.
  [[nodiscard]] Time next_change_at(Cell station, Time time) const;

  /// By when all that is closed for a time has been open again, counted from `time`.
  [[nodiscard]] Time all_have_opened(Time time) const;
};

/// What came of one spell in which an area was to be closed.
struct AreaClosure {
  std::size_t area = 0;  ///< Its place in the calendar.
  Interval planned;
  Time began =
      kForever;  ///< When the last robot had left, if that was later than planned. It may never have.
  std::vector<int> stragglers = {};  ///< The robots that were still in it at the planned time.
};

}  // namespace kinofleet
