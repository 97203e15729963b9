#include "kinofleet/planners/pibt/passages.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace kinofleet {
namespace {

/// Unless it is a dead end. Backing out of a shorter one costs less than waiting for it to be free.
constexpr int kShortestPassage = 4;

/// The wish of a robot that is inside already, which comes before all others.
constexpr Time kInside = -kForever;

std::vector<Cell> neighbours_of(const Grid& grid, Cell cell) {
  std::vector<Cell> cells;
  for (const Heading way : kHeadings) {
    if (grid.free_ahead(cell, way) > 0) cells.push_back(grid.next(cell, way));
  }
  return cells;
}

/// Robots never meet head-on where they cannot come from both sides.
bool is_two_way(const Grid& grid, Cell cell) {
  return std::ranges::all_of(kHeadings, [&](Heading way) {
    return (grid.free_ahead(cell, way) > 0) == grid.is_entered_from(cell, way);
  });
}

/// Adds open cells to the end of the chain for as long as there are any, and closes them.
void extend_chain(const Grid& grid, std::vector<Cell>& chain, std::vector<bool>& is_open) {
  for (Cell cell = chain.back();; chain.push_back(cell)) {
    is_open[cell] = false;
    const std::vector<Cell> neighbours = neighbours_of(grid, cell);
    const auto next = std::ranges::find_if(neighbours, [&](Cell other) { return is_open[other]; });
    if (next == neighbours.end()) return;
    cell = *next;
  }
}

/// Whether a detour of at most twice its length joins the passage's ends. Tolls then sort the directions out
/// among the parallel ways, and lights would only hold robots up.
bool has_way_round(const Grid& grid, const std::vector<Cell>& passage) {
  std::set<Cell> seen(passage.begin(), passage.end() - 1);
  std::vector<Cell> layer = {passage.front()};
  for (std::size_t cells = 0; cells < 2 * passage.size() + 2; ++cells) {
    for (const Cell cell : std::exchange(layer, {})) {
      for (const Cell next : neighbours_of(grid, cell)) {
        if (next == passage.back()) return true;
        if (seen.insert(next).second) layer.push_back(next);
      }
    }
  }
  return false;
}

}  // namespace

Passages::Passages(const Grid& grid) : places_(grid.size()) {
  std::vector<bool> is_open(grid.size());  // Narrow, and in no passage yet.
  for (Cell cell = 0; cell < grid.size(); ++cell)
    is_open[cell] =
        grid.is_passable(cell, false) && is_two_way(grid, cell) && neighbours_of(grid, cell).size() <= 2;
  for (Cell seed = 0; seed < grid.size(); ++seed) {
    if (!is_open[seed]) continue;
    std::vector<Cell> cells = {seed};
    extend_chain(grid, cells, is_open);
    std::ranges::reverse(cells);
    extend_chain(grid, cells, is_open);
    const bool is_dead_end =
        neighbours_of(grid, cells.front()).size() < 2 || neighbours_of(grid, cells.back()).size() < 2;
    if (!is_dead_end && (std::ssize(cells) < kShortestPassage || has_way_round(grid, cells))) continue;
    for (int index = 0; const Cell cell : cells)
      places_[cell] = {static_cast<int>(passages_.size()), index++};
    passages_.push_back({is_dead_end});
    for (const Cell end : {cells.front(), cells.back()}) {
      for (const Cell next : neighbours_of(grid, end)) places_[next].is_mouth = !contains(next);
    }
  }
}

void Passages::clear() {
  for (Passage& passage : passages_) passage.oldest_wish = {kForever, kForever};
}

/// 0 for a step away from the end where the index is 0, and otherwise 1.
int Passages::origin_of_step(Cell from, Cell to) const {
  if (!contains(from)) return places_[to].index == 0 ? 0 : 1;
  if (!contains(to)) return places_[from].index == 0 ? 1 : 0;
  return places_[to].index > places_[from].index ? 0 : 1;
}

void Passages::note_wish(Cell from, Cell to, Time since) {
  if (!contains(from) && !contains(to)) return;
  Passage& passage = passages_[places_[contains(from) ? from : to].passage];
  if (contains(from) && (passage.is_dead_end || from == to)) {
    passage.oldest_wish = {kInside, kInside};  // Whoever drives into a dead end comes out the same way.
  } else {
    Time& oldest = passage.oldest_wish[origin_of_step(from, to)];
    oldest = std::min(oldest, contains(from) ? kInside : since);
  }
}

bool Passages::is_closed(Cell from, Cell to, Time since) const {
  return !contains(from) && contains(to) &&
         passages_[places_[to].passage].oldest_wish[1 - origin_of_step(from, to)] < since;
}

}  // namespace kinofleet
