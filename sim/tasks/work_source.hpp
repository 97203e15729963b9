#pragma once

#include <span>

#include "kinofleet/sim/tasks/task_pool.hpp"

namespace kinofleet {

/// Where a run's work comes from. It keeps the trips that no robot has. One object serves one run.
class WorkSource {
 public:
  struct Tally {
    std::int64_t abandoned = 0;  ///< Trips that were given up while no robot had them.
    std::int64_t handed_on = 0;  ///< Trips that went to another robot than the one they were dealt to.
  };

  virtual ~WorkSource() = default;

  /// Gives each applicant at most one trip, each with another shelf that is free and with goals that are
  /// open. It is called in every episode, with applicants or without. They are ordered by `free_in`.
  /// If the run has an assigner, it gives none, and puts its trips into the pool.
  virtual std::vector<Handout> hand_out(const Situation& situation,
                                        std::span<const Applicant> applicants) = 0;

  [[nodiscard]] TaskPool& pool() { return pool_; }
  [[nodiscard]] const TaskPool& pool() const { return pool_; }

  /// This trip, from `hand_out` or from the pool, goes to its robot now.
  virtual void start(Handout& /*handout*/, const World& /*world*/) {}

  /// The source hears of each trip that it has handed out through one of these two: the trip is finished or
  /// given up, or else its goals are left for another robot.
  virtual void end(const Trip& trip) = 0;
  virtual void take_back(Trip trip) = 0;

  /// The trip's shelf will not go to its station after all. The trip ends once the shelf is put down.
  virtual void skip_serve(const Trip& /*trip*/) {}

  [[nodiscard]] virtual Tally tally() const = 0;

  /// Asked after an episode in which no robot had work or got any: until when it is sure to have none to
  /// give.
  [[nodiscard]] virtual Time idle_until() const = 0;

  /// Whether trips are made for the moment, as with orders. A robot then gets its next one late, and how long
  /// a shelf stays at its station is settled only while it stands there.
  [[nodiscard]] virtual bool is_live() const { return false; }

  /// The whole length of the trip's serve. With live work it is a guess.
  [[nodiscard]] virtual Time expected_serve(const Trip& trip) {
    return trip.goal_of(ActionKind::serve).duration;
  }

  // The rest is asked only of live work. From call to call, time never goes back.

  /// The robot stands at the trip's station from `stay.begin`, which is now, and its battery lets it stay
  /// until `stay.end` at the latest.
  virtual void begin_serve(const Trip& /*trip*/, int /*robot*/, Interval /*stay*/) {}

  /// The shelf that stands at this station is to leave as soon as it can.
  virtual void cut_stay_short(Cell /*station*/, Time /*now*/) {}

  /// When that serve ends, as far as is known. Asked again, it may name another time, but none that is past.
  [[nodiscard]] virtual Time serve_end(const Trip& /*trip*/, Time now) { return now; }

 protected:
  TaskPool pool_;
};

}  // namespace kinofleet
