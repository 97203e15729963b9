#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kinofleet/sim/model/fleet.hpp"
#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/kinematics.hpp"
#include "kinofleet/sim/model/tolls.hpp"

namespace kinofleet {

/// Where a table leads, and for which robot.
struct Destination {
  Cell cell = 0;
  bool loaded = false;
  std::optional<Heading> heading = std::nullopt;  ///< The way to face at the end, if it matters.
  Model model = 0;

  auto operator<=>(const Destination&) const = default;
};

/// The exact time that a robot alone on the floor needs from every pose to one destination; kForever where
/// there is no way. On floors that take over 20 minutes to cross, times are rounded down to a coarser unit.
class TravelTable {
 public:
  /// From rest.
  [[nodiscard]] Time from(Pose pose) const {
    if (pose.cell == goal_) return final_turns_[pose.heading];
    return with_entry(pose.cell, [&](auto at) {
      const int sideways = std::min(at(turned(pose.heading, 1)), at(turned(pose.heading, 3))) + turn_90_;
      return std::min({at(pose.heading), sideways, at(opposite(pose.heading)) + turn_180_});
    });
  }

  /// From rest, if the first action is a move straight ahead.
  [[nodiscard]] Time moving_from(Pose pose) const {
    return with_entry(pose.cell, [&](auto at) { return at(pose.heading); });
  }

  /// From rest, facing the best way.
  [[nodiscard]] Time from_cell(Cell cell) const {
    if (cell == goal_) return 0;
    return with_entry(cell, [](auto at) { return std::min({at(kNorth), at(kEast), at(kSouth), at(kWest)}); });
  }

  /// Stands for "no way" in an entry, and leaves room to add a move and a turn.
  static constexpr int kNoWay = 3 << 29;

 private:
  friend class TravelSweep;
  using Entry = std::array<int, 4>;  ///< By heading: `moving_from`, in units of 2^shift_ microseconds.

  [[nodiscard]] Time to_time(int units) const { return units >= kNoWay ? kForever : Time{units} << shift_; }

  void set_unit(int shift, const Kinematics& kinematics) {
    shift_ = shift;
    turn_90_ = static_cast<int>(kinematics.turn_time(kNorth, kEast) >> shift);
    turn_180_ = static_cast<int>(kinematics.turn_time(kNorth, kSouth) >> shift);
  }

  /// `read` is given a function from a heading to the cell's value for it, and returns units.
  template <typename Read>
  [[nodiscard]] Time with_entry(Cell cell, Read read) const {
    const int index = grid_->free_index(cell);
    if (rows_.empty()) return to_time(read([&](Heading way) { return entries_[index][way]; }));
    const auto y = static_cast<std::size_t>(grid_->y(cell) - top_);
    if (y >= rows_.size() || index < rows_[y].first || index >= rows_[y].end) return to_time(kOutside);
    const auto& small = small_entries_[index + rows_[y].offset];
    return to_time(read([&](Heading way) { return small[way] > kOutside ? kNoWay : small[way]; }));
  }

  const Grid* grid_ = nullptr;
  std::vector<Entry> entries_;  ///< By free index.

  // A rough table, which only our own planners make, has these in place of `entries_`. It holds a part of the
  // floor in 16 bits, and all other cells are taken to be further off than any of those.
  struct Row {
    int first = 0;  ///< This and the next are free indices.
    int end = 0;
    int offset = 0;  ///< From a free index to a place in `small_entries_`.
  };
  static constexpr int kOutside = 0xFFFE;
  std::vector<std::array<std::uint16_t, 4>> small_entries_;
  std::vector<Row> rows_;
  int top_ = 0;

  Cell goal_ = 0;
  std::array<Time, 4> final_turns_{};
  int turn_90_ = 0;
  int turn_180_ = 0;
  int shift_ = 0;
};

/// Travel tables, built on demand and shared by destination. It drops the least recently used tables that
/// nobody holds: past a memory budget, and on a large floor much sooner. Safe to use from several threads.
class TravelTimes {
 public:
  static constexpr std::size_t kDefaultBudget = std::size_t{512} << 20;

  /// The grid and the tolls must outlive this object and its tables. Tables built and the time for them are
  /// added to the totals of `account`, if there is one.
  TravelTimes(const Grid& grid, std::vector<std::array<Kinematics, 2>> models,
              std::size_t budget_bytes = kDefaultBudget, const TravelTimes* account = nullptr,
              const Tolls* tolls = nullptr);
  ~TravelTimes();

  [[nodiscard]] std::shared_ptr<const TravelTable> to(const Destination& destination) const;

  /// A table whose `from_cell` gives the time from `origin` to that cell. On a two-way floor it is mostly the
  /// one to `origin`.
  [[nodiscard]] std::shared_ptr<const TravelTable> outwards_from(Cell origin, bool loaded,
                                                                 Model model = 0) const;

  /// By origin and then by cell, what `outwards_from` gives. For very many origins it makes no tables.
  [[nodiscard]] std::vector<std::vector<Time>> outwards_to(std::span<const Destination> origins,
                                                           std::span<const Cell> cells) const;

  /// The same as `to(destination)->from_cell(from)`. On a large floor, it is cheaper than a new table.
  [[nodiscard]] Time between(Cell from, const Destination& destination) const;

  /// Many tables at once, built on all cores where that pays.
  [[nodiscard]] std::vector<std::shared_ptr<const TravelTable>> to_each(
      std::span<const Destination> destinations) const;

  /// Frees all that it keeps. Tables that are held stay valid.
  void clear() const;

  /// For tables that were built elsewhere.
  void add_to_totals(int tables, double seconds) const;

  [[nodiscard]] int tables_built() const;
  [[nodiscard]] double build_seconds() const;  ///< Wall time.

 private:
  [[nodiscard]] const TravelTimes& backwards(const Destination& to) const;

  struct Cache;
  std::unique_ptr<Cache> cache_;
};

}  // namespace kinofleet
