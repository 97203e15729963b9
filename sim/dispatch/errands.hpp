#pragma once

#include "kinofleet/sim/dispatch/round.hpp"

namespace kinofleet {

/// What errands have cost a run.
struct ErrandTally {
  Time waited_for_chargers = 0;  ///< After the warm-up, summed over robots.
  std::int64_t tasks_too_long = 0;
  std::int64_t tasks_broken_off = 0;
};

/// Sends robots on one kind of errand that is no task, such as charging or parking. The dispatcher asks every
/// kind the same questions, and a kind answers those that concern it.
class Errands {
 public:
  virtual ~Errands() = default;
  [[nodiscard]] virtual std::unique_ptr<Errands> copy() const = 0;

  // An episode calls these in this order. `absent` are the robots that are retired, or halted for long.

  /// The floor has a new revision.
  virtual void change_floor(const Floor& /*floor*/) {}

  /// Ends the errands that are over, and takes tasks from robots that must run one instead.
  virtual void review(const Round& /*round*/, const std::set<int>& /*absent*/) {}

  /// Whether the robot may be offered a task.
  [[nodiscard]] virtual bool allows_work(const Round& /*round*/, int /*robot*/) { return true; }

  /// Whether the robot may have this trip. If not, it gives the trip back or up. `wait` gives the time that
  /// the robot would wait for its station.
  virtual bool accepts(const Round& /*round*/, Handout& /*handout*/, const std::function<Time()>& /*wait*/) {
    return true;
  }

  /// Asked whenever no more work is handed out: whether to try again.
  virtual bool wants_more_offers(const Round& /*round*/) { return false; }

  /// Puts errands on the agendas of robots that have no open goals.
  virtual void begin(const Round& /*round*/, const std::set<int>& /*absent*/) {}

  /// Sends robots where they are to stay. `idle` have no goal so far. It may be called again in the same
  /// episode.
  virtual void give_stays(const Round& round, std::span<const int> idle) = 0;

  // These are asked at any time.

  /// Why the robot waits once it has done its goals, if an errand of this kind keeps it from being idle.
  /// Otherwise null.
  [[nodiscard]] virtual const char* keeps_busy(int /*robot*/) const { return nullptr; }

  /// Whether another kind may send the robot there.
  [[nodiscard]] virtual bool allows_stay(const Round& /*round*/, int /*robot*/, Cell /*place*/) const {
    return true;
  }

  /// The longest stay at a pick station that any robot is expected to be allowed.
  [[nodiscard]] virtual Time longest_usual_stay() const { return kForever; }

  /// A serve that begins now may grow until then.
  [[nodiscard]] virtual Time latest_serve_end(std::span<const Gauge> /*gauges*/, int /*robot*/, Time /*now*/,
                                              const Trip& /*trip*/) const {
    return kForever;
  }

  /// For a fleet at rest: until when it is sure to give no new errand.
  [[nodiscard]] virtual Time idle_until(const Round& /*round*/) const { return kForever; }

  virtual void add_to(ErrandTally& /*tally*/, Time /*end*/) const {}
};

}  // namespace kinofleet
