#pragma once

#include <array>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// Traffic lights for the stretches of floor that are one cell wide, where robots cannot pass each other.
/// A robot may enter when nobody inside is coming its way, and nobody at the far end has waited much longer.
class Passages {
 public:
  explicit Passages(const Grid& grid);

  [[nodiscard]] bool contains(Cell cell) const { return places_[cell].passage >= 0; }

  /// Whether the cell lies just outside a passage.
  [[nodiscard]] bool is_mouth(Cell cell) const { return places_[cell].is_mouth; }

  /// Forgets all wishes.
  void clear();

  /// Notes that a robot wants to step from one cell to the next, or has yet to say where to if they are the
  /// same. `since` is when it set out for its goal.
  void note_wish(Cell from, Cell to, Time since);

  /// Whether that step, by a robot that set out at `since`, would pass a red light.
  [[nodiscard]] bool is_closed(Cell from, Cell to, Time since) const;

 private:
  struct Place {
    int passage = -1;
    int index = 0;  ///< Along it.
    bool is_mouth = false;
  };
  struct Passage {
    bool is_dead_end = false;
    std::array<Time, 2> oldest_wish = {kForever, kForever};  ///< By the end that robots come from.
  };

  [[nodiscard]] int origin_of_step(Cell from, Cell to) const;

  std::vector<Place> places_;  ///< By cell.
  std::vector<Passage> passages_;
};

}  // namespace kinofleet
