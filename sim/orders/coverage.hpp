#pragma once

#include <algorithm>
#include <bitset>
#include <set>

#include "kinofleet/sim/engine/order_rules.hpp"

// What shelves can give to orders that are still in the backlog.

namespace kinofleet {

/// The order, or the part of one, that a pick at this station is for.
inline auto order_of(auto& station, const ShelfVisit::Pick& pick) {
  return std::ranges::find_if(station.orders, [&](const Order& order) {
    return order.number == pick.order && order.part == pick.part;
  });
}

/// Null if no shelf stands there.
inline const StockedShelf* standing_shelf(const Warehouse& warehouse, const PickStation& station) {
  const bool stands = !station.visits.empty() && station.visits[0].stands;
  return stands ? &warehouse.shelves[station.visits[0].shelf] : nullptr;
}

/// Calls `visit(order)` for each order in the backlog that wants an SKU on this shelf. A short order may come
/// once for each such line, as that is quicker than keeping track.
template <typename Visit>
void for_each_wanting(const Warehouse& warehouse, const StockedShelf& shelf, Visit visit) {
  constexpr std::size_t kFewLines = 8;
  std::set<const Order*> visited;
  for (const auto& [sku, units] : shelf.units) {
    for (const Order* order : warehouse.wanted_by[sku]) {
      if (order->lines.size() <= kFewLines || visited.insert(order).second) visit(*order);
    }
  }
}

inline bool covers(const StockedShelf& shelf, const Order& order) {
  return std::ranges::all_of(order.lines,
                             [&](const Order::Line& line) { return shelf.units_of(line.sku) >= line.units; });
}

/// How many of these units lie unreserved on the shelves that are called to the station.
inline int units_coming(const Warehouse& warehouse, const PickStation& station, const Order::Line& line) {
  int left = line.units;
  for (const ShelfVisit& visit : station.visits)
    left -= std::min(left, warehouse.shelves[visit.shelf].units_of(line.sku));
  return line.units - left;
}

inline bool is_covered_at(const Warehouse& warehouse, const PickStation& station, const Order& order) {
  return std::ranges::all_of(order.lines, [&](const Order::Line& line) {
    return units_coming(warehouse, station, line) == line.units;
  });
}

/// For the shelf to show each further face that has something reserved.
inline Time time_for_turns(const Warehouse& warehouse, const ShelfVisit& visit) {
  const StockedShelf& shelf = warehouse.shelves[visit.shelf];
  if (shelf.by_face.empty()) return 0;
  std::bitset<4> faces;
  for (const ShelfVisit::Pick& pick : visit.picks) faces.set(shelf.face_of(pick.sku));
  return static_cast<Time>(faces.reset(shelf.face).count()) * warehouse.turn_shelf;
}

/// The picker's time for what a called shelf has yet to give.
inline Time time_for(const Warehouse& warehouse, const PickStation& station, const ShelfVisit& visit) {
  Time work = std::max(0, visit.expected_units - visit.units) * warehouse.pick;
  for (const ShelfVisit::Pick& pick : visit.picks) work += warehouse.work_for(pick.units);
  return station.at_pace(work) + time_for_turns(warehouse, visit);
}

/// When its picker will be done with the shelves that are called.
inline Time expected_free(const Warehouse& warehouse, const PickStation& station) {
  Time free = std::max(warehouse.now, station.picker_free);
  for (const ShelfVisit& visit : station.visits)
    free = std::max(free, visit.arrival) + time_for(warehouse, station, visit);
  return free;
}

/// Whether the station can take an order and still have a slot for one that the standing shelf fills at once.
inline bool has_slot_to_spare(const Warehouse& warehouse, const PickStation& station) {
  return warehouse.free_slots(station) >= std::min(2, warehouse.slots);
}

}  // namespace kinofleet
