#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/kinematics.hpp"
#include "kinofleet/sim/model/tolls.hpp"

namespace kinofleet {

/// Where a table leads, and for which robot.
struct Destination {
  Cell cell = 0;
  bool loaded = false;
  std::optional<Heading> heading = std::nullopt;  ///< The way to face at the end, if it matters.

  auto operator<=>(const Destination&) const = default;
};

/// The exact time that a robot alone on the floor needs from every pose to one destination; kForever where
/// there is no way. On floors that take over 20 minutes to cross, times are rounded down to a coarser unit.
class TravelTable {
 public:
  /// From rest.
  [[nodiscard]] Time from(Pose pose) const {
    if (pose.cell == goal_) return final_turns_[pose.heading];
    const Entry& entry = entries_[grid_->free_index(pose.cell)];
    const int sideways = std::min(entry[turned(pose.heading, 1)], entry[turned(pose.heading, 3)]) + turn_90_;
    return to_time(std::min({entry[pose.heading], sideways, entry[opposite(pose.heading)] + turn_180_}));
  }

  /// From rest, if the first action is a move straight ahead.
  [[nodiscard]] Time moving_from(Pose pose) const {
    return to_time(entries_[grid_->free_index(pose.cell)][pose.heading]);
  }

  /// From rest, facing the best way.
  [[nodiscard]] Time from_cell(Cell cell) const {
    return cell == goal_ ? 0 : to_time(std::ranges::min(entries_[grid_->free_index(cell)]));
  }

  /// Stands for "no way" in an entry, and leaves room to add a move and a turn.
  static constexpr int kNoWay = 3 << 29;

 private:
  friend class TravelSweep;
  using Entry = std::array<int, 4>;  ///< By heading: `moving_from`, in units of 2^shift_ microseconds.

  [[nodiscard]] Time to_time(int units) const { return units >= kNoWay ? kForever : Time{units} << shift_; }

  const Grid* grid_ = nullptr;
  std::vector<Entry> entries_;  ///< By free index.
  Cell goal_ = 0;
  std::array<Time, 4> final_turns_{};
  int turn_90_ = 0;
  int turn_180_ = 0;
  int shift_ = 0;
};

/// Travel tables, built on demand and shared by destination. Past a memory budget it drops the least
/// recently used tables that nobody holds. Safe to use from several threads.
class TravelTimes {
 public:
  static constexpr std::size_t kDefaultBudget = std::size_t{512} << 20;

  /// The arguments must outlive this object and its tables. With an `account`, the two share their totals.
  TravelTimes(const Grid& grid, const Kinematics& unloaded, const Kinematics& loaded,
              std::size_t budget_bytes = kDefaultBudget, const TravelTimes* account = nullptr,
              const Tolls* tolls = nullptr);
  ~TravelTimes();

  [[nodiscard]] std::shared_ptr<const TravelTable> to(const Destination& destination) const;

  /// A table whose `from_cell` gives the time from `origin` to that cell. On a two-way floor it is the one to
  /// `origin`.
  [[nodiscard]] std::shared_ptr<const TravelTable> outwards_from(Cell origin, bool loaded) const;

  /// Many tables at once, built on all cores where that pays.
  [[nodiscard]] std::vector<std::shared_ptr<const TravelTable>> to_each(
      std::span<const Destination> destinations) const;

  [[nodiscard]] int tables_built() const;
  [[nodiscard]] double build_seconds() const;  ///< Wall time.

 private:
  struct Cache;
  std::unique_ptr<Cache> cache_;
};

}  // namespace kinofleet
