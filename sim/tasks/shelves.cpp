#include "kinofleet/sim/tasks/shelves.hpp"

#include <utility>

#include "kinofleet/sim/system/invariant.hpp"

namespace kinofleet {

Shelves::Shelves(std::span<const Cell> cells, std::span<const Cell> storage)
    : empty_(storage.begin(), storage.end()) {
  for (const Cell cell : cells) {
    reserve(cell);
    shelves_.push_back({cell});
  }
}

std::vector<Cell> Shelves::cells() const {
  std::vector<Cell> cells(shelves_.size());
  std::ranges::transform(shelves_, cells.begin(), &Shelf::cell);
  return cells;
}

void Shelves::reserve(Cell cell) { assert_invariant(empty_.erase(cell) == 1, "a cell holds one shelf"); }

void Shelves::drop_destination(Shelf& shelf) {
  if (shelf.destination) empty_.insert(*std::exchange(shelf.destination, std::nullopt));
}

void Shelves::send_to(Trip& trip, Cell cell) {
  Shelf& shelf = shelves_[index_of(*trip.shelf)];
  drop_destination(shelf);
  if (cell != shelf.cell) reserve(shelf.destination.emplace(cell));
  trip.goal_of(ActionKind::detach).cell = cell;
}

void Shelves::move_on(const Trip& trip) {
  Shelf& shelf = shelves_[index_of(*trip.shelf)];
  if (shelf.destination) std::swap(shelf.cell, *shelf.destination);
  drop_destination(shelf);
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
  drop_destination(shelf);
}

}  // namespace kinofleet
