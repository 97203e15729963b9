#pragma once

#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/tasks/trip.hpp"

namespace kinofleet {

/// Where a run's work comes from. One object serves one run, and may keep state.
class WorkSource {
 public:
  virtual ~WorkSource() = default;

  /// The trip with this id; none once work has run out. It may be asked for more than once, and in any order.
  [[nodiscard]] virtual std::optional<Trip> trip(TaskId id) const = 0;

  /// Whether `start` leaves trips as they are, so that they do not depend on what robots do.
  [[nodiscard]] virtual bool is_fixed() const { return true; }

  /// The trip goes to a robot that will set out for it from `from`. The source may change the cells of its
  /// visits.
  virtual void start(Trip& /*trip*/, const World& /*world*/, Cell /*from*/) {}

  /// A trip that was started is finished, given up, or taken from its robot to be started again.
  virtual void end(const Trip& /*trip*/) {}
};

}  // namespace kinofleet
