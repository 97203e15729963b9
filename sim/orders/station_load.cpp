#include "kinofleet/sim/orders/station_load.hpp"

#include "kinofleet/sim/orders/coverage.hpp"

namespace kinofleet {
namespace {

/// So many lines of an order are taken to come with shelves that others need too. Of the rest, two share a
/// shelf.
constexpr int kLinesThatComeAlong = 3;

/// A slight load is about what a station needs to fetch a shelf or two, or what its slots hold of small
/// orders.
constexpr Time kSlightTime = 120 * kSecond;
constexpr int kSlightPicks = 24;

constexpr int kPicksToBegin = 8;

}  // namespace

Time load_of(const PickStation& station, const Order& order) {
  return station.at_pace(order.work) +
         std::max(0, order.open_lines - kLinesThatComeAlong) * station.changeover / 2;
}

Time load_of(const PickStation& station) {
  Time load = 0;
  for (const Order& order : station.orders) load += load_of(station, order);
  return load;
}

Time urgent_load_of(const PickStation& station, Time due) {
  Time load = 0;
  for (const Order& order : station.orders)
    load += order.is_at_risk && order.due <= due ? load_of(station, order) : 0;
  return load;
}

Time slight_load(const Warehouse& warehouse) {
  return std::max(kSlightTime, kSlightPicks * warehouse.per_pick);
}

std::vector<bool> overloaded_stations(const Warehouse& warehouse) {
  std::vector<bool> overloaded(warehouse.stations.size());
  Time least = kForever;
  Time most = 0;
  for (const PickStation& station : warehouse.stations) most = std::max(most, load_of(station));
  if (most <= slight_load(warehouse)) return overloaded;
  for (const PickStation& station : warehouse.stations) {
    if (station.is_open && load_of(station) < least && !closes_first(warehouse, station))
      least = load_of(station);
  }
  for (std::size_t index = 0; index < overloaded.size(); ++index)
    overloaded[index] = load_of(warehouse.stations[index]) - slight_load(warehouse) > least;
  return overloaded;
}

bool closes_first(const Warehouse& warehouse, const PickStation& station) {
  if (station.next_break.begin == kForever) return false;
  const Time begun = expected_free(warehouse, station) + kPicksToBegin * warehouse.pick;
  const auto works_then = [&](const PickStation& each) {
    return each.is_open && !each.next_break.overlaps({begun, begun + 1});
  };
  return !works_then(station) && std::ranges::any_of(warehouse.stations, works_then);
}

}  // namespace kinofleet
