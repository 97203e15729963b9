#pragma once

#include "kinofleet/scenarios/config/sections.hpp"

namespace kinofleet {

/// When the pick stations are closed, also before and after the run. That decides which orders wait at the
/// start, and which days have cut-offs.
class PickHours {
 public:
  PickHours(const Options& config, const FloorPlan& floor, std::span<const Station> stations,
            const std::optional<WallClock>& clock);

  /// By `orders.from`: the earliest release of an order that waits at the start. It is not after the start.
  [[nodiscard]] Time first_release(const Options& orders) const;

  /// By `orders.due`: the due time for a release, which may be before the start. Empty if there is none.
  using DueRule = std::function<Time(Time release)>;
  [[nodiscard]] DueRule due_rule(const Options& orders) const;

 private:
  struct CutOffs {
    std::vector<Stamp> times;
    Weekdays days;
    Time lead;
  };

  [[nodiscard]] CutOffs read_cut_offs(const Options& orders) const;
  [[nodiscard]] Time first_cut_off(const CutOffs& cut_offs, Time release) const;

  std::vector<Schedule> breaks_;  ///< Of each station that picks.
  std::optional<WallClock> clock_;
};

}  // namespace kinofleet
