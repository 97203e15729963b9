#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// A shelf that is setting off for a station, and the places where it could be put down afterwards.
struct StorageOffer {
  int shelf = 0;  ///< Its number, in the reading order of the layout.
  Cell station = 0;

  /// The cell that it is lifted from, and then the storage cells that no shelf has or is bound for, in
  /// reading order. A loaded robot can get to each and away again.
  std::vector<Cell> cells;

  std::vector<Time> time_from_station;  ///< For each of those, if the robot were alone.
  std::uint64_t chance = 0;             ///< A random number that depends on the seed and the task alone.
};

/// Decides where shelves are put back. One object serves one run, and may keep what it likes.
class StorageRule {
 public:
  virtual ~StorageRule() = default;

  /// An object that goes on exactly as this one would, for a copy of the simulation. Null if there can be
  /// none.
  [[nodiscard]] virtual std::unique_ptr<StorageRule> copy() const { return nullptr; }

  /// Called once for each trip, when its station admits it. It may assume that `offer.cells` is not empty,
  /// and must return an index into that, or the run ends with an error. That cell is then kept for the shelf.
  [[nodiscard]] virtual int choose(const StorageOffer& offer) = 0;
};

}  // namespace kinofleet
