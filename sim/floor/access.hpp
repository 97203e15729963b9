#pragma once

#include <span>
#include <utility>

#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {

/// What the calendar leaves open at present. Unlike what `Reach` rules out, all that it closes opens again.
/// Work goes on in the main part of the floor that is left.
class Access {
 public:
  /// Where robots can drive round, without a shelf and with one. Both are by cell.
  struct Part {
    Part() = default;
    Part(const Grid& grid, bool needs_stations, std::span<const Cell> robots);

    std::vector<bool> unloaded;
    std::vector<bool> loaded;  ///< With the storage cells that a shelf can be taken out of and back into.
  };

  /// `open` is the main part without the areas that are closed, and `lasting` that without those which soon
  /// will be too. `floor` is what robots can drive on: it has the ways out for those that are still in an
  /// area.
  void restrict(const Grid& floor, Part open, Part lasting, std::vector<bool> in_area);
  void open_all_areas() { in_area_.clear(); }

  /// Returns whether they are others than before.
  bool shut_stations(const std::vector<Cell>& stations) { return std::exchange(shut_, stations) != stations; }

  [[nodiscard]] bool has_closed_area() const { return !in_area_.empty(); }
  [[nodiscard]] bool is_restricted() const { return has_closed_area() || !shut_.empty(); }

  // For new work, and places to stay. These keep out of what is about to close too.

  [[nodiscard]] bool is_open(Cell cell, bool loaded = false) const {
    return !has_closed_area() || (loaded ? open_.loaded[cell] && lasting_.loaded[cell]
                                         : open_.unloaded[cell] && lasting_.unloaded[cell]);
  }
  [[nodiscard]] bool may_begin(std::span<const Goal> task) const;

  // For work that is under way.

  [[nodiscard]] bool is_in_area(Cell cell) const { return has_closed_area() && in_area_[cell]; }
  [[nodiscard]] bool is_shut(Cell station) const { return std::ranges::count(shut_, station) > 0; }

  /// Whether a robot here is cut off from the main part.
  [[nodiscard]] bool is_stranded(Cell cell) const { return has_closed_area() && !joins_[0][cell]; }

  /// A robot that is stranded may still go to goals in its own part, without a shelf.
  [[nodiscard]] bool can_reach(Cell from, bool loaded, Cell goal) const;

  /// Whether a robot here may go to stay on that charger.
  [[nodiscard]] bool may_charge(Cell from, Cell charger) const {
    return can_reach(from, false, charger) && (is_open(charger) || is_stranded(from));
  }

 private:
  Part open_;
  Part lasting_;
  std::vector<bool> in_area_;  ///< By cell: in one that is closed. Empty if none is, or is about to be.
  std::array<std::vector<bool>, 2> joins_;  ///< By load and cell: whether a way leads to the main part.
  std::vector<int> regions_;                ///< Of the floor, without a shelf.
  std::vector<Cell> shut_;                  ///< Stations that are closed for too long to wait.
};

}  // namespace kinofleet
