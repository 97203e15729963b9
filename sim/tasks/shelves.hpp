#pragma once

#include <set>
#include <span>
#include <vector>

#include "kinofleet/sim/tasks/trip.hpp"

namespace kinofleet {

/// Where each shelf belongs, and which task has it. A shelf has one owner at a time, and a cell one shelf.
class Shelves {
 public:
  enum class State : std::uint8_t {
    free,
    owned,  ///< From when its task is handed out until it has been put down.
    lost,   ///< It went down with its robot.
  };

  struct Shelf {
    Cell cell = 0;  ///< Where it stands, or stood before it was lifted.
    State state = State::free;
    TaskId owner{};
    std::optional<Cell> destination =
        std::nullopt;  ///< Where it will be put down, if not in `cell`. No other shelf gets it.
  };

  /// `storage` has all cells where a shelf may stand.
  Shelves(std::span<const Cell> cells, std::span<const Cell> storage);

  /// The storage cells that no shelf has or is bound for.
  [[nodiscard]] const std::set<Cell>& empty_cells() const { return empty_; }

  /// By id: where each belongs.
  [[nodiscard]] std::vector<Cell> cells() const;

  /// Keeps this cell for the trip's shelf, and points its detach there.
  void send_to(Trip& trip, Cell cell);

  /// Frees the cell from which the trip's shelf was lifted, if it is bound for another.
  void move_on(const Trip& trip);

  [[nodiscard]] const Shelf& operator[](ShelfId id) const { return shelves_[index_of(id)]; }

  // These do nothing for a trip without a shelf.

  /// Points the trip's attach and detach at the cell where its shelf now belongs.
  void locate(Trip& trip) const;
  [[nodiscard]] State state_for(const Trip& trip) const {
    return trip.shelf ? (*this)[*trip.shelf].state : State::free;
  }
  void claim(const Trip& trip);
  void release(const Trip& trip) { end_ownership(trip, State::free); }
  void lose(const Trip& trip) { end_ownership(trip, State::lost); }

 private:
  void end_ownership(const Trip& trip, State state);
  void reserve(Cell cell);
  void drop_destination(Shelf& shelf);

  std::vector<Shelf> shelves_;
  std::set<Cell> empty_;
};

}  // namespace kinofleet
