#include "kinofleet/sim/orders/availability.hpp"

#include <utility>

#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {
namespace {

/// Whether a shelf can go from this cell to the station, and back.
bool is_served_by(const PickStation& station, Cell cell) {
  return station.inwards != nullptr && station.inwards->from_cell(cell) < kForever &&
         station.outwards->from_cell(cell) < kForever;
}

}  // namespace

Availability::Availability(Store& store) : store_(store), own_(store.availability) {}

void Availability::follow_calendar() {
  const Calendar& calendar = *store_.rules.calendar;
  const Time now = store_.warehouse.now;
  Time next_change = kForever;
  for (std::vector<PickStation>* stations : {&store_.warehouse.stations, &store_.docks}) {
    for (PickStation& station : *stations) {
      station.next_break = calendar.breaks_of(station.cell).next(now);
      station.is_open = station.inwards != nullptr && !own_.behind_closures.contains(station.cell) &&
                        !calendar.is_shut(station.cell, now);
      if (station.is_open && station.next_break.begin == now)
        station.picker_free = std::max(station.picker_free, station.next_break.end);
      next_change = std::min(next_change, calendar.next_change_at(station.cell, now));
    }
  }
  Picking(store_).cancel_calls_to_closed_stations();
  if (next_change < kForever && std::exchange(own_.calendar_scheduled, next_change) != next_change)
    store_.events.schedule(next_change, {Store::Event::Kind::calendar});
}

/// A station stays in use, and keeps its tables, only if shelves can go between it and the pick station that
/// most of them can reach. Otherwise an order could wait at one station for a shelf that can only get to
/// another.
void Availability::close_stations(const Situation& situation) {
  const World& world = situation.floor.lasting();
  const PickStation* hub = nullptr;
  std::ptrdiff_t most_shelves = 0;
  for (std::vector<PickStation>* stations : {&store_.warehouse.stations, &store_.docks}) {
    for (PickStation& station : *stations) {
      station.inwards = nullptr;
      if (store_.tally.closed_at.contains(station.cell) || !situation.floor.reach().includes(station.cell))
        continue;
      station.inwards = world.travel_times().to({station.cell, true});
      station.outwards = world.travel_times().outwards_from(station.cell, true);
      station.changeover = changeover(world, station.cell);
      station.faster_inwards.clear();
      for (int model = 1; model < std::ssize(world.fleet().models); ++model)
        station.faster_inwards.push_back(
            world.travel_times().to({station.cell, true, std::nullopt, static_cast<Model>(model)}));
      const auto shelves = std::ranges::count_if(store_.warehouse.shelves, [&](const StockedShelf& shelf) {
        return is_served_by(station, shelf.cell);
      });
      if (stations == &store_.docks || shelves <= most_shelves) continue;
      most_shelves = shelves;
      hub = &station;
    }
  }
  for (std::vector<PickStation>* stations : {&store_.warehouse.stations, &store_.docks}) {
    for (PickStation& station : *stations) {
      if (station.inwards != nullptr && hub != nullptr && is_served_by(*hub, station.cell)) continue;
      station.inwards = nullptr;
      store_.tally.closed_at.try_emplace(station.cell, store_.warehouse.now);
    }
  }
}

/// Opens and closes the stations behind areas, and gives back the shelves that can be reached again.
void Availability::follow_closures(const Access& access) {
  own_.behind_closures.clear();
  for (const Station& station : store_.rules.stations) {
    if (!access.is_open(station.cell, true)) own_.behind_closures.insert(station.cell);
  }
  follow_calendar();
  const auto is_open = [&](std::size_t shelf) {
    return access.is_open(store_.warehouse.shelves[shelf].cell, true);
  };
  for (std::size_t shelf = 0; shelf < own_.uses.size(); ++shelf) {
    if (own_.uses[shelf] == Use::closed_off && is_open(shelf)) own_.uses[shelf] = Use::returning;
  }
  std::erase_if(own_.closed_off, [&](const Lot& lot) {
    if (!is_open(lot.shelf)) return false;
    Stock(store_).unreserve(lot);
    OrderBook(store_).gain_stock(lot.sku, lot.units);
    return true;
  });
}

void Availability::look_at_floor(const Situation& situation) {
  const Access& access = situation.floor.access();
  const bool has_changed =
      std::exchange(own_.floor_revision, situation.floor.revision()) != situation.floor.revision();
  if (has_changed) close_stations(situation);
  if (has_changed) follow_closures(access);
  std::vector<int> lost;
  for (int shelf = 0; shelf < std::ssize(own_.uses); ++shelf) {
    StockedShelf& stocked = store_.warehouse.shelves[shelf];
    if (own_.uses[shelf] == Use::stored)
      stocked.is_available = !situation.floor.reach().has_halt_at(stocked.cell);
    if (own_.uses[shelf] != Use::returning && !(has_changed && own_.uses[shelf] == Use::stored)) continue;
    const Shelves::Shelf& place = situation.shelves[static_cast<ShelfId>(shelf)];
    const auto can_serve = [&](const PickStation& station) { return is_served_by(station, place.cell); };
    const bool is_usable = place.state != Shelves::State::lost &&
                           situation.floor.reach().includes(place.cell) &&
                           std::ranges::any_of(store_.warehouse.stations, can_serve);
    own_.uses[shelf] = is_usable ? Use::stored : Use::written_off;
    stocked.cell = place.cell;
    stocked.is_available = is_usable && !situation.floor.reach().has_halt_at(place.cell);
    if (!is_usable) lost.push_back(shelf);
  }
  if (!lost.empty()) write_off(lost);
  if (access.has_closed_area()) close_off_shelves(access);
}

/// Shelves behind a closed area count as empty, so that no order takes a slot only to wait for one.
void Availability::close_off_shelves(const Access& access) {
  std::vector<int> shelves;
  for (int shelf = 0; shelf < std::ssize(own_.uses); ++shelf) {
    if (own_.uses[shelf] != Use::stored || access.is_open(store_.warehouse.shelves[shelf].cell, true))
      continue;
    own_.uses[shelf] = Use::closed_off;
    store_.warehouse.shelves[shelf].is_available = false;
    shelves.push_back(shelf);
  }
  if (!shelves.empty()) std::ranges::copy(withdraw_stock(shelves), std::back_inserter(own_.closed_off));
}

/// Reserves all that is on these shelves, for no order, and returns it.
std::vector<Lot> Availability::withdraw_stock(std::span<const int> shelves) {
  std::vector<Lot> lots;
  for (const int shelf : shelves) {
    for (const auto& [sku, units] : store_.warehouse.shelves[shelf].units)
      lots.push_back({shelf, sku, units});
  }
  for (const Lot& lot : lots) Stock(store_).reserve(lot);
  OrderBook(store_).lose_stock(lots);
  return lots;
}

void Availability::write_off(std::span<const int> shelves) {
  for (const Lot& lot : withdraw_stock(shelves)) {
    Stock(store_).lose_reserved(lot.shelf, lot.units);
    Restocking(store_).note_outflow(lot.sku, lot.units);
    store_.tally.lost += lot.units;
  }
}

}  // namespace kinofleet
