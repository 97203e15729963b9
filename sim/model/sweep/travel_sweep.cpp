#include "kinofleet/sim/model/sweep/travel_sweep.hpp"

#include <algorithm>
#include <utility>

namespace kinofleet {
namespace {

/// Cells round a trip's ends that are tried before the whole floor.
constexpr int kDirectMargin = 16;

sweep::Kernel kernel_for([[maybe_unused]] int lanes) {
#ifdef __x86_64__
  if (lanes == 16) return sweep::kAvx512;
  if (lanes == 8) return sweep::kAvx2;
#endif
  return sweep::kFourLanes;
}

/// Each further cell adds less to a move than the one before. So a line through the costs of two lengths lies
/// above all others, and the least of a few lines gives every cost. Empty if rounding spoils that, or if it
/// would take more lines than there are, or be no quicker.
std::vector<sweep::Line> lines_through(const std::vector<int>& moves, int cruise) {
  const int longest = static_cast<int>(moves.size()) - 1;
  if (longest < sweep::kLines - 1 || longest >= 2 * sweep::kLines) return {};
  std::vector<sweep::Line> lines;
  for (int cells = 1; std::ssize(lines) < sweep::kLines; cells = std::min(cells + 2, longest)) {
    const int per_cell = cells < longest ? moves[cells + 1] - moves[cells] : cruise;
    const std::int64_t fixed = moves[cells] - std::int64_t{cells} * per_cell;
    for (int length = 1; length <= longest; ++length) {
      if (fixed < 0 || per_cell < cruise || fixed + std::int64_t{length} * per_cell < moves[length])
        return {};
    }
    lines.push_back({static_cast<int>(fixed), per_cell});
  }
  return lines;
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
  Time largest = std::max(kinematics.turn_time(kNorth, kEast), kinematics.turn_time(kNorth, kSouth));
  for (const Heading heading : {kNorth, kEast}) {
    const Kinematics& robot = *(axes_[heading].kinematics = &kinematics.along(heading));
    const int count = 1 + std::clamp(robot.speed_up_cells() + robot.braking_cells(), 1, longest);
    axes_[heading].moves.resize(count);
    largest =
        std::max(largest, (robot.has_zones() ? robot.longest_move_time(count) : robot.move_time(count - 1)) +
                              (tolls_ != nullptr ? tolls_->highest() * count : 0));
  }
  while ((largest >> finest_shift_) > kLargestCost) ++finest_shift_;
}

int TravelSweep::index(int axis, int x, int y) const {
  const int line = axis == 0 ? x : y;
  const int position = axis == 0 ? y : x;
  return (line / lanes_ * axes_[axis].length + position) * lanes_ + line % lanes_;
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
  cost_moves(kNorth);
  cost_moves(kEast);
}

/// Both ways along that axis.
void TravelSweep::cost_moves(Heading heading) {
  AxisStore& axis = axes_[heading];
  const Kinematics& robot = *axis.kinematics;
  for (int cells = 0; cells < std::ssize(axis.moves); ++cells)
    axis.moves[cells] = units(robot.move_time(cells));
  if (!robot.has_zones()) {
    axis.lines = lines_through(axis.moves, units(robot.cruise_time()));
    return;
  }
  axis.blocks.assign(lanes_, units(robot.cruise_time()));  // The first block is for cells far from any zone.
  for (const int move : std::span(axis.moves).subspan(1)) axis.blocks.insert(axis.blocks.end(), lanes_, move);
  cost_moves_near_zones(heading);
  cost_moves_near_zones(opposite(heading));
}

/// In a long move, the start and the stop are too far apart to affect each other. So starting one cell
/// earlier costs the same, however far the move goes on.
void TravelSweep::cost_moves_near_zones(Heading heading) {
  AxisStore& axis = axes_[heading % 2];
  std::vector<int>& blocks = heading == kNorth || heading == kWest ? axis.blocks_low : axis.blocks_high;
  blocks.assign(axis.blank.size() / lanes_, 0);
  const int longest = static_cast<int>(axis.moves.size()) - 1;
  const Values plain(axis.blocks.begin(), axis.blocks.begin() + std::ssize(axis.moves) * lanes_);
  for (Cell cell = 0; cell < grid_.size(); ++cell) {
    if (!grid_.is_free(cell) || grid_.free_ahead(cell, heading) == 0 ||
        kinematics_.cells_to_zone({cell, heading}) > longest + 1)
      continue;
    const int at = free_cells_[grid_.free_index(cell)][heading % 2];
    int& block = blocks[at / lanes_];
    if (block == 0) {
      block = static_cast<int>(axis.blocks.size());
      axis.blocks.insert(axis.blocks.end(), plain.begin(), plain.end());
    }
    const Kinematics& ray = kinematics_.from({cell, heading});
    const Time from_next = kinematics_.from({cell + grid_.step(heading), heading}).move_time(longest);
    axis.blocks[block + at % lanes_] = units(ray.move_time(longest + 1) - from_next);
    for (int cells = 1; cells <= longest; ++cells)
      axis.blocks[block + cells * lanes_ + at % lanes_] = units(ray.move_time(cells));
  }
}

void TravelSweep::begin(Cell goal, const std::array<Time, 4>& after_arrival, const Region& region) {
  const auto strips = [&](int cells) { return (cells + lanes_ - 1) / lanes_; };
  const std::array first = {region.left / lanes_, region.top / lanes_};
  const std::array end = {strips(region.right), strips(region.bottom)};
  for (const int number : {0, 1}) {
    AxisStore& axis = axes_[number];
    for (Values* values : {&axis.after_stop, &axis.towards_low, &axis.towards_high})
      values->resize(axis.blank.size());
    const int count = (end[1 - number] - first[1 - number]) * lanes_ * lanes_;
    for (int strip = first[number]; strip < end[number]; ++strip) {
      const int at = (strip * axis.length + first[1 - number] * lanes_) * lanes_;
      std::copy_n(&axis.blank[at], count, &axis.after_stop[at]);
      std::fill_n(&axis.towards_low[at], count, kNoWay);
      std::fill_n(&axis.towards_high[at], count, kNoWay);
    }
    const int goal_index = free_cells_[grid_.free_index(goal)][number];
    axis.after_stop[goal_index] = 0;
    axis.dirty[goal_index / lanes_ / axis.length] = 1;
    views_[number] = {.first_strip = first[number],
                      .end_strip = end[number],
                      .length = axis.length,
                      .after_stop = axis.after_stop.data(),
                      .towards_low = axis.towards_low.data(),
                      .towards_high = axis.towards_high.data(),
                      .tolls_low = tolls_ != nullptr ? axis.tolls_low.data() : nullptr,
                      .tolls_high = tolls_ != nullptr ? axis.tolls_high.data() : nullptr,
                      .open_low = axis.open_low.empty() ? nullptr : axis.open_low.data(),
                      .open_high = axis.open_high.empty() ? nullptr : axis.open_high.data(),
                      .blocks_low = axis.blocks.empty() ? nullptr : axis.blocks_low.data(),
                      .blocks_high = axis.blocks.empty() ? nullptr : axis.blocks_high.data(),
                      .dirty = axis.dirty.data(),
                      .goal_index = goal_index,
                      .goal_towards_low = units(after_arrival[number == 0 ? kNorth : kWest]),
                      .goal_towards_high = units(after_arrival[number == 0 ? kSouth : kEast])};
  }
}

void TravelSweep::converge() {
  const auto costs_of = [&](const AxisStore& axis) {
    return sweep::Costs{axis.moves.data(),
                        static_cast<int>(axis.moves.size()) - 1,
                        units(axis.kinematics->cruise_time()),
                        units(kinematics_.turn_time(kNorth, kEast)),
                        kNoWay,
                        axis.blocks.data(),
                        axis.lines.empty() ? nullptr : axis.lines.data()};
  };
  const std::array costs = {costs_of(axes_[0]), costs_of(axes_[1])};
  do {
    kernel_.sweep(views_[0], views_[1], costs[0]);
  } while (kernel_.sweep(views_[1], views_[0], costs[1]));
}

void TravelSweep::add_reversals() {
  for (const int axis : {0, 1})
    kernel_.add_reversals(views_[axis], views_[1 - axis],
                          axes_[axis].moves[1] + units(kinematics_.turn_time(kNorth, kSouth)));
}

/// Walls next to a way count too. Their values are at most a move above those of the way. The padding past
/// the floor does not, as it depends on the CPU.
int TravelSweep::largest_value() const {
  return std::max(kernel_.largest(views_[0], views_[1], grid_.height(), kNoWay),
                  kernel_.largest(views_[1], views_[0], grid_.width(), kNoWay));
}

/// Returns false if the unit was too fine for the longest trip.
bool TravelSweep::copy_to(TravelTable& table) const {
  table.set_unit(shift_, kinematics_);
  table.entries_.resize(free_cells_.size());
  for (int free_index = 0; TravelTable::Entry & entry : table.entries_) entry = entry_at(free_index++);
  return largest_value() <= kLargestSafeValue;
}

void TravelSweep::fill(TravelTable& table, Cell goal, std::optional<Heading> heading) {
  table.grid_ = &grid_;
  table.goal_ = goal;
  for (const Heading arrival : kHeadings) {
    table.final_turns_[arrival] = kinematics_.turn_time(arrival, heading.value_or(arrival));
  }
  for (use_unit(finest_shift_);; use_unit(shift_ + kCoarserShift)) {
    begin(goal, table.final_turns_, Region::whole(grid_));
    converge();
    add_reversals();
    if (copy_to(table)) return;
  }
}

/// Of a route that goes more than `margin` cells outside the rectangle of the two cells, and comes back.
Time TravelSweep::least_time_outside(Cell from, Cell to, int margin) const {
  const int across = std::abs(grid_.x(from) - grid_.x(to));
  const int down = std::abs(grid_.y(from) - grid_.y(to));
  const auto wide = [&](int cells) { return kinematics_.along(kEast).move_time(cells); };
  const auto tall = [&](int cells) { return kinematics_.along(kNorth).move_time(cells); };
  return std::min(wide(margin) + wide(across + margin) + tall(down),
                  tall(margin) + tall(down + margin) + wide(across));
}

std::optional<Time> TravelSweep::time_if_direct(Cell from, Cell to) {
  use_unit(finest_shift_);
  begin(to, {}, Region::around(grid_, from, to, kDirectMargin));
  converge();
  const int value = std::ranges::min(entry_at(grid_.free_index(from)));
  if (value > kLargestSafeValue || Time{value} << shift_ > least_time_outside(from, to, kDirectMargin))
    return std::nullopt;
  return Time{value} << shift_;
}

std::vector<Time> TravelSweep::times_to(Cell goal, std::span<const Cell> cells) {
  use_unit(finest_shift_);
  begin(goal, {}, Region::whole(grid_));
  converge();
  std::vector<Time> times(cells.size());
  for (auto time = times.begin(); const Cell cell : cells) {
    const int value = cell == goal ? 0 : std::ranges::min(entry_at(grid_.free_index(cell)));
    if (value > kLargestSafeValue) return {};
    *time++ = Time{value} << shift_;
  }
  return times;
}

/// None if there is no way, or the unit is too fine.
std::optional<std::array<Time, 4>> TravelSweep::arrivals_within(const Region& region, Cell from,
                                                                const std::array<Time, 4>& ready, Cell to) {
  // Played backwards, a route takes the same time with all headings reversed.
  const Time earliest = std::ranges::min(ready);
  std::array<Time, 4> after_arrival{};
  for (const Heading heading : kHeadings) after_arrival[opposite(heading)] = ready[heading] - earliest;
  begin(from, after_arrival, region);
  converge();
  const TravelTable::Entry values = entry_at(grid_.free_index(to));
  if (std::ranges::min(values) > kLargestSafeValue) return std::nullopt;
  std::array<Time, 4> arrivals = {kForever, kForever, kForever, kForever};
  for (const Heading last_move : kHeadings) {
    const Time stop = earliest + (Time{values[opposite(last_move)]} << shift_);
    for (const Heading heading : kHeadings)
      arrivals[heading] = std::min(arrivals[heading], stop + kinematics_.turn_time(last_move, heading));
  }
  return arrivals;
}

std::array<Time, 4> TravelSweep::earliest_arrivals(Cell from, const std::array<Time, 4>& ready, Cell to) {
  if (from == to) return ready;
  use_unit(finest_shift_);
  if (const Region near = Region::around(grid_, from, to, kDirectMargin); near.area() < grid_.size()) {
    const auto arrivals = arrivals_within(near, from, ready, to);
    if (arrivals &&
        std::ranges::max(*arrivals) <= std::ranges::min(ready) + least_time_outside(from, to, kDirectMargin))
      return *arrivals;
  }
  for (; shift_ < 32; use_unit(shift_ + kCoarserShift)) {
    if (const auto arrivals = arrivals_within(Region::whole(grid_), from, ready, to)) return *arrivals;
  }
  return {kForever, kForever, kForever, kForever};
}

}  // namespace kinofleet
