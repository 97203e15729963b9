#pragma once

#include <span>
#include <vector>

#include "kinofleet/sim/model/topology.hpp"
#include "kinofleet/sim/model/world.hpp"

namespace kinofleet {

/// By cell: whether it lies in the largest part of the floor that robots can drive round in or, if the work
/// `needs_stations`, the largest with a station and storage. Of those, one that has any of these `robots`
/// comes first.
std::vector<bool> main_part(const Grid& grid, bool needs_stations, std::span<const Cell> robots = {});

/// As `distances_to` for one cell of such a part.
std::vector<int> distances_to_part(const Grid& grid, const std::vector<bool>& part, bool loaded);

/// What robots can still get to once some stand in the way for good. Until then the answer is always yes,
/// since a config with unreachable goals is refused.
class Reach {
 public:
  /// `world` has those robots' cells blocked. Work goes on in its `main_part`.
  void update(const World& world, bool needs_stations);

  /// Whether the cell lies in that main part.
  [[nodiscard]] bool includes(Cell cell) const { return world_ == nullptr || main_part_[cell]; }

  /// Whether a robot can get from this cell to the main part. In a one-way lane, it may be unable to come
  /// back.
  [[nodiscard]] bool can_join_from(Cell cell) const {
    return world_ == nullptr || distances_[cell] != kNoWayThere;
  }

  [[nodiscard]] bool allows(Cell from, bool loaded, Cell goal) const;
  [[nodiscard]] bool allows(std::span<const Goal> task) const;

  /// Notes the cells where robots are halted for long.
  void note_halts(const Grid& grid, std::vector<Cell> cells);

  [[nodiscard]] bool has_halt_at(Cell cell) const {
    return !halts_.empty() && regions_between_halts_[cell] < 0;
  }

  /// Whether a robot could go from this cell to all those goals without waiting for such a robot.
  [[nodiscard]] bool is_clear_of_halts(Cell from, std::span<const Goal> goals) const;
  [[nodiscard]] bool is_clear_of_halts(Cell from, Cell goal) const {
    return halts_.empty() || regions_between_halts_[from] == regions_between_halts_[goal];
  }

 private:
  const World* world_ = nullptr;
  std::vector<bool> main_part_;
  std::vector<int> distances_;  ///< By cell: how far it is to a cell of the main part.
  std::vector<Cell> halts_;
  std::vector<int> regions_between_halts_;
};

}  // namespace kinofleet
