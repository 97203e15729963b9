#pragma once

#include <array>
#include <memory>
#include <vector>

#include "kinofleet/sim/model/world.hpp"

namespace kinofleet {

/// What PIBT reads of a travel table: the times from cells near one robot. It holds either the table or a
/// copy of a square of it, and gives the same times both ways.
class Compass {
 public:
  Compass(const World& world, const Destination& destination, std::shared_ptr<const TravelTable> table);

  /// Copies the cells that are up to `radius` columns and rows from `centre`, and lets go of the table.
  void crop(Cell centre, int radius);

  /// Whether it leads there from all cells within `radius` of `centre`.
  [[nodiscard]] bool serves(const Destination& destination, Cell centre, int radius) const;

  // As in TravelTable.
  [[nodiscard]] Time moving_from(Pose pose) const;
  [[nodiscard]] Time from(Pose pose) const;
  [[nodiscard]] Time from_cell(Cell cell) const;

 private:
  struct Square {
    int left;
    int top;
    int right;  ///< The last column in it.
    int bottom;
  };

  [[nodiscard]] Square square_around(Cell centre, int radius) const;

  const World* world_;
  Destination destination_;
  std::shared_ptr<const TravelTable> table_;
  Square square_{};
  std::vector<std::array<std::uint32_t, 4>> copy_;  ///< Row by row, in units of 2^shift_ microseconds.
  int shift_ = 0;
};

}  // namespace kinofleet
