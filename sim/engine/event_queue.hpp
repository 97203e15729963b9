#pragma once

#include <cstdint>
#include <queue>
#include <tuple>
#include <vector>

#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// Future events, ordered by time, then by rank and then by insertion, so that ties fall the same way in
/// every run.
template <typename Event>
class EventQueue {
 public:
  void schedule(Time time, Event event, std::uint8_t rank = 0) {
    entries_.push({time, std::uint64_t{rank} << kRankShift | inserted_++, event});
  }

  /// kForever if there is none.
  [[nodiscard]] Time next_time() const { return entries_.empty() ? kForever : entries_.top().time; }

  /// There must be one.
  Event take_next() {
    const Event event = entries_.top().event;
    entries_.pop();
    return event;
  }

  /// Calls `handle(time, event)` for every event up to and at `time`, also those scheduled meanwhile.
  template <typename Handle>
  void run_until(Time time, Handle handle) {
    while (!entries_.empty() && entries_.top().time <= time) {
      const Entry next = entries_.top();
      entries_.pop();
      handle(next.time, next.event);
    }
  }

 private:
  static constexpr int kRankShift = 56;  ///< The rank is the top byte of an entry's `order`.

  struct Entry {
    Time time;
    std::uint64_t order;
    Event event;

    bool operator<(const Entry& other) const {
      return std::tie(time, order) > std::tie(other.time, other.order);
    }
  };

  std::priority_queue<Entry> entries_;
  std::uint64_t inserted_ = 0;
};

}  // namespace kinofleet
