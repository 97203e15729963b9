#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kinofleet/planners/reservations/reservations.hpp"

namespace kinofleet {

/// The safe interval table of one search: the gaps between the stays that one robot has to respect.
/// A cell's gaps are worked out when the search first asks for them. It is aligned so that those of two
/// threads share no cache line.
class alignas(128) SafeIntervals {
 public:
  /// `ignored` is by robot, or empty. Of an ignored robot only the firm stays count. All of `extra` do.
  void reset(const Reservations& reservations, int robot, Time from, std::span<const char> ignored = {},
             const Reservations* extra = nullptr);

  /// The cell's first safe interval that ends at or after `time`. Later ones follow it in memory, and a last
  /// one that begins at kForever stands for "never". Addresses hold until the next reset.
  const Interval* lasting_until(Cell cell, Time time) {
    if (slots_[cell].search != search_) fill(cell);
    const Interval* interval = &intervals_[slots_[cell].first];
    while (interval->end < time) ++interval;
    return interval;
  }

  /// Says that this cell will soon be asked for, so that the CPU can fetch its stays meanwhile.
  void expect(Cell cell) const { __builtin_prefetch(reservations_->at(cell).data()); }

 private:
  struct Slot {
    std::uint32_t search = 0;
    std::uint32_t first = 0;
  };

  void fill(Cell cell);

  const Reservations* reservations_ = nullptr;
  const Reservations* extra_ = nullptr;
  int robot_ = 0;
  Time from_ = 0;
  std::span<const char> ignored_;
  std::uint32_t search_ = 0;
  std::vector<Slot> slots_;
  std::vector<Interval> intervals_;
  std::uint32_t used_ = 0;
};

}  // namespace kinofleet
