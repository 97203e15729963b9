#include "kinofleet/sim/model/sweep/travel_sweep.hpp"

#include <algorithm>
#include <utility>

namespace kinofleet {
namespace {

constexpr int kNoWay = TravelTable::kNoWay;

/// No move or turn may cost more units than this, so that no sum overflows.
constexpr int kLargestCost = 1 << 27;

/// A value above this may have neighbours that were mistaken for "no way".
constexpr int kLargestSafeValue = kNoWay - 2 * kLargestCost;

constexpr int kCoarserShift = 4;

sweep::Kernel kernel_for([[maybe_unused]] int lanes) {
#ifdef __x86_64__
  if (lanes == 16) return sweep::kAvx512;
  if (lanes == 8) return sweep::kAvx2;
#endif
  return sweep::kFourLanes;
}

}  // namespace

std::vector<int> TravelSweep::supported_lanes() {
  std::vector<int> lanes;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) lanes.push_back(16);
  if (__builtin_cpu_supports("avx2")) lanes.push_back(8);
#endif
  lanes.push_back(4);
  return lanes;
}

TravelSweep::TravelSweep(const Grid& grid, const Kinematics& kinematics, bool loaded, const Tolls* tolls,
                         int lanes)
    : grid_(grid),
      kinematics_(kinematics),
      tolls_(tolls != nullptr && !tolls->empty() ? tolls : nullptr),
      lanes_(lanes),
      kernel_(kernel_for(lanes)) {
  const auto padded = [&](int cells) { return (cells + lanes - 1) / lanes * lanes; };
  axes_[0].length = padded(grid.height());
  axes_[1].length = padded(grid.width());
  for (AxisStore& axis : axes_) {
    axis.blank.assign(static_cast<std::size_t>(axes_[0].length) * axes_[1].length, sweep::kBlocked);
    axis.dirty.resize(axis.blank.size() / axis.length / lanes);
  }
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (!grid.is_free(cell)) continue;
    free_cells_.push_back({index(0, grid.x(cell), grid.y(cell)), index(1, grid.x(cell), grid.y(cell))});
    if (!grid.is_passable(cell, loaded)) continue;
    for (const int axis : {0, 1}) axes_[axis].blank[free_cells_.back()[axis]] = kNoWay;
  }
  for (const Heading heading : kHeadings) {
    if (!grid.has_closed_ways()) break;
    AxisStore& axis = axes_[heading % 2];
    Values& open = heading == kNorth || heading == kWest ? axis.open_low : axis.open_high;
    open.resize(axis.blank.size());
    for (Cell cell = 0; cell < grid.size(); ++cell) {
      if ((grid.exits(cell) & way_bit(heading)) != 0)
        open[free_cells_[grid.free_index(cell)][heading % 2]] = ~0;
    }
  }
  const int longest = std::max(grid.width(), grid.height());
  moves_.resize(1 + std::clamp(kinematics.speed_up_cells() + kinematics.braking_cells(), 1, longest));
  const Time largest = std::max({kinematics.move_time(static_cast<int>(moves_.size()) - 1) +
                                     (tolls_ != nullptr ? tolls_->highest() * std::ssize(moves_) : 0),
                                 kinematics.turn_time(kNorth, kEast), kinematics.turn_time(kNorth, kSouth)});
  while ((largest >> finest_shift_) > kLargestCost) ++finest_shift_;
}

int TravelSweep::index(int axis, int x, int y) const {
  const int line = axis == 0 ? x : y;
  const int position = axis == 0 ? y : x;
  return (line / lanes_ * axes_[axis].length + position) * lanes_ + line % lanes_;
}

int TravelSweep::moving_from(Cell cell, Heading heading) const {
  const AxisStore& axis = axes_[heading % 2];
  const Values& values = heading == kNorth || heading == kWest ? axis.towards_low : axis.towards_high;
  return values[free_cells_[grid_.free_index(cell)][heading % 2]];
}

void TravelSweep::use_unit(int shift) {
  if (std::exchange(shift_, shift) == shift) return;
  for (const Heading heading : kHeadings) {
    if (tolls_ == nullptr) break;
    AxisStore& axis = axes_[heading % 2];
    Values& tolls = heading == kNorth || heading == kWest ? axis.tolls_low : axis.tolls_high;
    tolls.assign(axis.blank.size(), 0);
    for (Cell cell = 0; cell < grid_.size(); ++cell) {
      if (!grid_.is_free(cell) || grid_.free_ahead(cell, heading) == 0) continue;
      tolls[free_cells_[grid_.free_index(cell)][heading % 2]] =
          units(tolls_->along(cell, {cell + grid_.step(heading), heading}));
    }
  }
  for (int cells = 0; cells < std::ssize(moves_); ++cells)
    moves_[cells] = units(kinematics_.move_time(cells));
}

void TravelSweep::converge(Cell goal, const std::array<Time, 4>& after_arrival) {
  for (const int number : {0, 1}) {
    AxisStore& axis = axes_[number];
    const int goal_index = free_cells_[grid_.free_index(goal)][number];
    axis.after_stop = axis.blank;
    axis.after_stop[goal_index] = 0;
    axis.towards_low.assign(axis.blank.size(), kNoWay);
    axis.towards_high.assign(axis.blank.size(), kNoWay);
    axis.dirty[goal_index / lanes_ / axis.length] = 1;
    views_[number] = {.strips = static_cast<int>(axis.dirty.size()),
                      .length = axis.length,
                      .after_stop = axis.after_stop.data(),
                      .towards_low = axis.towards_low.data(),
                      .towards_high = axis.towards_high.data(),
                      .tolls_low = tolls_ != nullptr ? axis.tolls_low.data() : nullptr,
                      .tolls_high = tolls_ != nullptr ? axis.tolls_high.data() : nullptr,
                      .open_low = axis.open_low.empty() ? nullptr : axis.open_low.data(),
                      .open_high = axis.open_high.empty() ? nullptr : axis.open_high.data(),
                      .dirty = axis.dirty.data(),
                      .goal_index = goal_index,
                      .goal_towards_low = units(after_arrival[number == 0 ? kNorth : kWest]),
                      .goal_towards_high = units(after_arrival[number == 0 ? kSouth : kEast])};
  }
  const sweep::Costs costs{moves_.data(), static_cast<int>(moves_.size()) - 1,
                           units(kinematics_.cruise_time()), units(kinematics_.turn_time(kNorth, kEast)),
                           kNoWay};
  do {
    kernel_.sweep(views_[0], views_[1], costs);
  } while (kernel_.sweep(views_[1], views_[0], costs));
}

/// Returns false if the unit was too fine for the longest trip.
bool TravelSweep::copy_to(TravelTable& table) const {
  table.shift_ = shift_;
  table.turn_90_ = units(kinematics_.turn_time(kNorth, kEast));
  table.turn_180_ = units(kinematics_.turn_time(kNorth, kSouth));
  table.entries_.resize(free_cells_.size());

  const auto& [columns, rows] = axes_;
  int largest = 0;
  for (std::size_t free_index = 0; free_index < free_cells_.size(); ++free_index) {
    const auto [column, row] = free_cells_[free_index];
    const TravelTable::Entry entry = {columns.towards_low[column], rows.towards_high[row],
                                      columns.towards_high[column], rows.towards_low[row]};
    for (const int value : entry) largest = std::max(largest, value < kNoWay ? value : 0);
    table.entries_[free_index] = entry;
  }
  return largest <= kLargestSafeValue;
}

void TravelSweep::fill(TravelTable& table, Cell goal, std::optional<Heading> heading) {
  table.grid_ = &grid_;
  table.goal_ = goal;
  for (const Heading arrival : kHeadings) {
    table.final_turns_[arrival] = kinematics_.turn_time(arrival, heading.value_or(arrival));
  }
  for (use_unit(finest_shift_);; use_unit(shift_ + kCoarserShift)) {
    converge(goal, table.final_turns_);
    for (const sweep::Axis& axis : views_)
      kernel_.add_reversals(axis, moves_[1] + units(kinematics_.turn_time(kNorth, kSouth)));
    if (copy_to(table)) return;
  }
}

std::array<Time, 4> TravelSweep::earliest_arrivals(Cell from, const std::array<Time, 4>& ready, Cell to) {
  if (from == to) return ready;
  // Played backwards, a route takes the same time with all headings reversed.
  const Time earliest = std::ranges::min(ready);
  std::array<Time, 4> after_arrival{};
  for (const Heading heading : kHeadings) after_arrival[opposite(heading)] = ready[heading] - earliest;

  std::array<Time, 4> arrivals = {kForever, kForever, kForever, kForever};
  for (use_unit(finest_shift_); shift_ < 32; use_unit(shift_ + kCoarserShift)) {
    converge(from, after_arrival);
    const auto value = [&](Heading heading) { return moving_from(to, heading); };
    if (std::min({value(kNorth), value(kEast), value(kSouth), value(kWest)}) > kLargestSafeValue) continue;
    for (const Heading last_move : kHeadings) {
      const Time stop = earliest + (Time{value(opposite(last_move))} << shift_);
      for (const Heading heading : kHeadings) {
        arrivals[heading] = std::min(arrivals[heading], stop + kinematics_.turn_time(last_move, heading));
      }
    }
    break;
  }
  return arrivals;
}

}  // namespace kinofleet
