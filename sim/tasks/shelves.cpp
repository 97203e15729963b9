#include "kinofleet/sim/tasks/shelves.hpp"

#include "kinofleet/sim/system/invariant.hpp"

namespace kinofleet {

Shelves::Shelves(std::span<const Cell> cells) {
  for (const Cell cell : cells) {
    reserve(cell, static_cast<ShelfId>(shelves_.size()));
    shelves_.push_back({cell});
  }
}

void Shelves::reserve(Cell cell, ShelfId shelf) {
  assert_invariant(reserved_.emplace(cell, shelf).second, "a cell holds one shelf");
}

void Shelves::locate(Trip& trip) const {
  if (!trip.shelf) return;
  trip.goal_of(ActionKind::attach).cell = trip.goal_of(ActionKind::detach).cell = (*this)[*trip.shelf].cell;
}

void Shelves::claim(const Trip& trip) {
  if (!trip.shelf) return;
  Shelf& shelf = shelves_[index_of(*trip.shelf)];
  assert_invariant(shelf.state == State::free, "a shelf has one owner");
  shelf.state = State::owned;
  shelf.owner = trip.id;
}

void Shelves::end_ownership(const Trip& trip, State state) {
  if (!trip.shelf) return;
  Shelf& shelf = shelves_[index_of(*trip.shelf)];
  assert_invariant(shelf.state == State::owned && shelf.owner == trip.id, "only its owner gives up a shelf");
  shelf.state = state;
}

}  // namespace kinofleet
