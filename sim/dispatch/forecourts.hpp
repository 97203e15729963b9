#pragma once

#include <span>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/tasks/station.hpp"

namespace kinofleet {

/// The room before stations. A station's forecourt is the floor near it where a loaded robot can wait while
/// others pass. Stations that stand close together share theirs. One with a queue lane needs none.
class Forecourts {
 public:
  Forecourts(const Grid& grid, std::span<const Station> stations);

  /// How many robots the station's share has room for. It need not be a whole number.
  [[nodiscard]] double places(int station) const { return places_[station]; }

  /// The same if it had its forecourt to itself.
  [[nodiscard]] double places_alone(int station) const;

  /// The cell of the forecourt that is nearest to the station. It must have one.
  [[nodiscard]] Cell gate(int station) const { return cells_[station].front(); }

  /// The stations in whose forecourts so many loaded robots stand that they hold up all who come.
  [[nodiscard]] std::vector<int> crowded(const Episode& episode) const;

 private:
  std::vector<std::vector<Cell>> cells_;  ///< By station.
  std::vector<double> places_;            ///< By station.
};

}  // namespace kinofleet
