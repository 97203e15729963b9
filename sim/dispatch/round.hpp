#pragma once

#include "kinofleet/sim/dispatch/workload.hpp"
#include "kinofleet/sim/model/battery.hpp"

namespace kinofleet {

class Errands;

/// What the dispatcher lends to its parts for one call. They keep none of it.
struct Round {
  Episode& episode;  ///< On the floor without closures.
  const TaskRules& rules;
  Floor& floor;
  Workload& work;
  std::span<Gauge> gauges = {};  ///< By robot, if robots have batteries.
  std::span<const Owned<Errands>> errands = {};

  /// Gives the robot the errand to go to this cell after all else, and to stay there.
  void send(int robot, Agenda::Stay stay) const {
    work[robot].stay = stay;
    episode.robots[robot].goals.push_back({ActionKind::park, stay.cell, 0, {}, ParkReason::idle});
  }
};

}  // namespace kinofleet
