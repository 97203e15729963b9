#pragma once

#include <deque>
#include <functional>

#include "kinofleet/sim/tasks/situation.hpp"

namespace kinofleet {

/// The open trips that an assigner chooses from.
class TaskPool {
 public:
  /// Robots and trips that an assigner has yet to pair.
  struct OpenOffer {
    std::vector<Applicant> applicants;
    std::vector<std::size_t> places;  ///< Of the trips, in the pool.
  };

  [[nodiscard]] std::size_t size() const { return trips_.size(); }

  [[nodiscard]] const std::deque<Trip>& trips() const { return trips_; }

  void add(Trip trip);

  /// Takes out the trips that robots which are out for good have made impossible.
  std::vector<Trip> take_impossible(const Situation& situation);

  /// Takes out the trips that must wait for something to open.
  std::vector<Trip> take_closed(const Situation& situation);

  /// None if it would lack a robot or a trip. Of the trips for one shelf, it has the oldest. Nothing may be
  /// added or taken until it is closed.
  std::optional<OpenOffer> open_offer(const Situation& situation, std::span<const Applicant> applicants);

  /// As an assigner sees it. It points into the pool.
  [[nodiscard]] Offer show(const OpenOffer& open, const Episode& episode) const;

  /// Takes out the trips that these pairs give to robots. The pairs must have no fault.
  std::vector<Handout> close_offer(const OpenOffer& offer, std::span<const Pairing> pairs);

 private:
  std::vector<Trip> take_unless(const std::function<bool(Trip&)>& stays);

  std::deque<Trip> trips_;  ///< Oldest first.
};

/// Brings the trip up to date with where its shelf is, and returns whether the calendar lets it begin now.
bool may_begin(Trip& trip, const Situation& situation);

/// Brings the trip up to date with where its shelf is, and returns whether it can still be done.
bool is_possible(Trip& trip, const Situation& situation);

}  // namespace kinofleet
