#pragma once

#include <deque>
#include <functional>

#include "kinofleet/planners/guidance/assignment.hpp"
#include "kinofleet/planners/guidance/tolled_world.hpp"

namespace kinofleet {

/// Keeps tolls that suit the journeys which robots have lately been given. They are worked out anew once
/// twice as many journeys have begun as they rest on, so they follow a shift in demand, and soon forget where
/// robots started. They are also renewed when robots go over from fetching shelves to carrying them.
class AssignedTolls {
 public:
  explicit AssignedTolls(TrafficAssignment::Weights weights, int threads = 1)
      : weights_(weights), threads_(threads) {}

  /// The world with the present tolls. Before it changes, `release_tables` must let go of the old one's
  /// tables.
  const World& world(const Episode& episode, const std::function<void()>& release_tables);

  /// Those of the assignment behind that world.
  [[nodiscard]] const Tolls::Table& blocking_costs() const { return blocking_costs_; }

 private:
  int note_journeys(const Episode& episode);

  TrafficAssignment::Weights weights_;
  int threads_;
  std::optional<TrafficAssignment> assignment_;
  TolledWorld tolled_;
  Tolls::Table blocking_costs_;
  std::vector<Cell> goals_;  ///< By robot: where its last journey ends, or -1.
  std::deque<Journey> journeys_;
  double loaded_share_ = 0;  ///< Of the journeys that the tolls rest on.
  std::int64_t journeys_to_wait_for_ = 0;
};

}  // namespace kinofleet
