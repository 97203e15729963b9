#pragma once

#include <deque>
#include <functional>

#include "kinofleet/sim/tasks/work_source.hpp"

namespace kinofleet {

/// The open trips that an assigner chooses from.
class TaskPool {
 public:
  explicit TaskPool(std::shared_ptr<Assigner> assigner) : assigner_(std::move(assigner)) {}

  /// Without an assigner there is no pool, and the source of work chooses the robots.
  [[nodiscard]] bool is_in_use() const { return assigner_ != nullptr; }
  [[nodiscard]] std::size_t size() const { return trips_.size(); }
  [[nodiscard]] const AssignerFailures& failures() const { return failures_; }

  void add(Trip trip);

  /// Takes out the trips that robots which are out for good have made impossible.
  std::vector<Trip> take_impossible(const WorkSource::Situation& situation);

  /// Takes out the trips that must wait for something to open.
  std::vector<Trip> take_closed(const WorkSource::Situation& situation);

  /// Takes out the trips that the assigner gives to applicants. Of those for one shelf, it is offered the
  /// oldest.
  std::vector<Handout> assign(const WorkSource::Situation& situation, std::span<const Applicant> applicants);

 private:
  std::vector<Trip> take_unless(const std::function<bool(Trip&)>& stays);

  std::shared_ptr<Assigner> assigner_;
  std::deque<Trip> trips_;  ///< Oldest first.
  AssignerFailures failures_;
};

/// Brings the trip up to date with where its shelf is, and returns whether the calendar lets it begin now.
bool may_begin(Trip& trip, const WorkSource::Situation& situation);

/// Brings the trip up to date with where its shelf is, and returns whether it can still be done.
bool is_possible(Trip& trip, const WorkSource::Situation& situation);

}  // namespace kinofleet
