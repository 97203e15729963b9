#include "kinofleet/sim/orders/fulfilment.hpp"

#include <stdexcept>
#include <utility>

namespace kinofleet {
namespace {

std::vector<PickStation> stations_in_use(const Fulfilment::Setup& setup, bool replenishing) {
  std::vector<PickStation> stations;
  for (const Station& station : setup.stations) {
    if (station.replenishes == replenishing && (replenishing ? setup.goods.replenishes : station.share > 0))
      stations.push_back({.cell = station.cell, .pace = station.pace});
  }
  return stations;
}

Warehouse empty_warehouse(const Fulfilment::Setup& setup) {
  Warehouse warehouse;
  warehouse.slots = setup.goods.slots;
  const PickerTimes& times = setup.goods.times;
  warehouse.pick =
      from_seconds(times.pick.mean +
                   (setup.demand.lines * times.per_line.mean + times.per_order.mean) / setup.demand.units);
  warehouse.stations = stations_in_use(setup, false);
  warehouse.has_due_times = setup.demand.has_due_times;
  return warehouse;
}

/// Whether a shelf can go from this cell to the station, and back.
bool is_served_by(const PickStation& station, Cell cell) {
  return station.inwards != nullptr && station.inwards->from_cell(cell) < kForever &&
         station.outwards->from_cell(cell) < kForever;
}

/// By when each could be at a pick station. Where the stations cannot use all robots, those that are parked
/// far off then stay there.
std::vector<Applicant> nearest_first(std::span<const Applicant> applicants, const Warehouse& warehouse) {
  std::multimap<Time, Applicant> by_time;
  for (const Applicant& applicant : applicants) {
    Time drive = kForever;
    for (const PickStation& station : warehouse.stations) {
      if (station.is_open) drive = std::min(drive, station.inwards->from_cell(applicant.cell));
    }
    by_time.emplace(applicant.free_in + drive, applicant);
  }
  std::vector<Applicant> sorted;
  for (const auto& [time, applicant] : by_time) sorted.push_back(applicant);
  return sorted;
}

int shelf_of(const Trip& trip) { return static_cast<int>(*trip.shelf); }

}  // namespace

Fulfilment::Fulfilment(Setup setup)
    : setup_(std::move(setup)),
      warehouse_(empty_warehouse(setup_)),
      docks_(stations_in_use(setup_, true)),
      stock_(warehouse_, setup_.goods, setup_.shelves),
      restocking_(warehouse_, stock_, setup_.goods, *setup_.calendar, docks_),
      book_(warehouse_, setup_.goods, std::move(setup_.demand), tally_,
            [this](const Order& order) {
              for (const Order::Line& line : order.lines) restocking_.note_outflow(line.sku, line.units);
            }),
      picking_(warehouse_, stock_, setup_.goods, *setup_.calendar, tally_, {setup_.warm_up, setup_.duration}),
      due_watch_(warehouse_, setup_.goods.times, *setup_.calendar),
      uses_(setup_.shelves.size(), Use::stored),
      chance_(setup_.seed, Stream::rules),
      pool_(setup_.assigner) {
  tally_.stock_at_start = stock_.total();
}

void Fulfilment::run_until(Time time) {
  events_.run_until(time, [&](Time now, const Event& event) {
    warehouse_.now = now;
    if (event.kind == Event::Kind::calendar) follow_calendar();
    if (event.kind == Event::Kind::bundle) store_bundle(event.place, event.robot);
    if (event.kind == Event::Kind::picker) picking_.put_down(event.place);
    open_orders();
    if (event.kind == Event::Kind::picker) let_picker_go_on(event.place);
  });
  warehouse_.now = time;
}

void Fulfilment::open_orders() {
  picking_.move_stranded_orders();
  const auto has_room = [&](const PickStation& station) { return warehouse_.free_slots(station) > 0; };
  for (book_.refill(); !warehouse_.backlog.empty() && std::ranges::any_of(warehouse_.stations, has_room);
       book_.refill()) {
    const auto choice = setup_.order_rule->choose(warehouse_, chance_());
    if (!choice) break;
    if (!warehouse_.backlog.contains(choice->order) || choice->station < 0 ||
        choice->station >= std::ssize(warehouse_.stations) || !has_room(warehouse_.stations[choice->station]))
      throw std::logic_error("the order rule chose an order that is not in the backlog, or no free slot");
    picking_.open(choice->station, book_.take(choice->order));
  }
  const Time release = book_.next_release();
  if (release < kForever && std::exchange(release_scheduled_, release) != release)
    events_.schedule(release, {});
}

/// Brings up to date which stations are open.
void Fulfilment::follow_calendar() {
  const Calendar& calendar = *setup_.calendar;
  const Time now = warehouse_.now;
  Time next_change = kForever;
  for (std::vector<PickStation>* stations : {&warehouse_.stations, &docks_}) {
    for (PickStation& station : *stations) {
      station.next_break = calendar.breaks_of(station.cell).next(now);
      station.is_open = station.inwards != nullptr && !behind_closures_.contains(station.cell) &&
                        !calendar.is_shut(station.cell, now);
      if (station.is_open && station.next_break.begin == now)
        station.picker_free = std::max(station.picker_free, station.next_break.end);
      next_change = std::min(next_change, calendar.next_change_at(station.cell, now));
    }
  }
  picking_.cancel_calls_to_closed_stations();
  if (next_change < kForever && std::exchange(calendar_scheduled_, next_change) != next_change)
    events_.schedule(next_change, {Event::Kind::calendar});
}

void Fulfilment::review_due_times() {
  book_.refill();
  if (!book_.has_due_times() || !due_watch_.is_review_due()) return;
  std::vector<Order*> orders = book_.orders_with_due_times();
  Time picker_time = 0;
  for (std::size_t index = 0; PickStation & station : warehouse_.stations) {
    picker_time += tally_.pickers[index++].busy;
    for (Order& order : station.orders) {
      if (order.due < kForever) orders.push_back(&order);
    }
  }
  std::vector<std::int64_t> at_risk;
  for (const Order* order : due_watch_.review(std::move(orders), picker_time))
    at_risk.push_back(order->number);
  book_.put_forward(at_risk);
}

void Fulfilment::let_picker_go_on(int station) {
  if (const auto next = picking_.go_on(station)) events_.schedule(*next, {Event::Kind::picker, station});
}

void Fulfilment::store_bundle(int shelf, int robot) {
  if (restocking_.delivery_of(shelf) == nullptr) return;
  const Lot bundle = restocking_.next_bundle(shelf);
  stock_.put(bundle);
  book_.gain_stock(bundle.sku, bundle.units);
  tally_.stored += bundle.units;
  last_store_ = warehouse_.now;
  if (log_ != nullptr) log_->stored(warehouse_.now, robot, bundle);
  await_bundle(shelf, robot);
}

void Fulfilment::await_bundle(int shelf, int robot) {
  const Restocking::Delivery& delivery = *restocking_.delivery_of(shelf);
  if (!delivery.bundles.empty()) events_.schedule(delivery.bundle_done, {Event::Kind::bundle, shelf, robot});
}

/// A station stays in use, and keeps its tables, only if shelves can go between it and the pick station that
/// most of them can reach. Otherwise an order could wait at one station for a shelf that can only get to
/// another.
void Fulfilment::close_stations(const Situation& situation) {
  const PickStation* hub = nullptr;
  std::ptrdiff_t most_shelves = 0;
  for (std::vector<PickStation>* stations : {&warehouse_.stations, &docks_}) {
    for (PickStation& station : *stations) {
      station.inwards = nullptr;
      if (tally_.closed_at.contains(station.cell) || !situation.reach.includes(station.cell)) continue;
      station.inwards = world_->travel_times().to({station.cell, true});
      station.outwards = world_->travel_times().outwards_from(station.cell, true);
      station.changeover = changeover(*world_, station.cell);
      station.faster_inwards.clear();
      for (int model = 1; model < std::ssize(world_->fleet().models); ++model)
        station.faster_inwards.push_back(
            world_->travel_times().to({station.cell, true, std::nullopt, static_cast<Model>(model)}));
      const auto shelves = std::ranges::count_if(
          warehouse_.shelves, [&](const StockedShelf& shelf) { return is_served_by(station, shelf.cell); });
      if (stations == &docks_ || shelves <= most_shelves) continue;
      most_shelves = shelves;
      hub = &station;
    }
  }
  for (std::vector<PickStation>* stations : {&warehouse_.stations, &docks_}) {
    for (PickStation& station : *stations) {
      if (station.inwards != nullptr && hub != nullptr && is_served_by(*hub, station.cell)) continue;
      station.inwards = nullptr;
      tally_.closed_at.try_emplace(station.cell, warehouse_.now);
    }
  }
  follow_calendar();
}

/// Opens and closes the stations behind areas, and gives back the shelves that can be reached again.
void Fulfilment::follow_closures(const Access& access) {
  behind_closures_.clear();
  for (const Station& station : setup_.stations) {
    if (!access.is_open(station.cell, true)) behind_closures_.insert(station.cell);
  }
  follow_calendar();
  const auto is_open = [&](std::size_t shelf) {
    return access.is_open(warehouse_.shelves[shelf].cell, true);
  };
  for (std::size_t shelf = 0; shelf < uses_.size(); ++shelf) {
    if (uses_[shelf] == Use::closed_off && is_open(shelf)) uses_[shelf] = Use::returning;
  }
  std::erase_if(closed_off_, [&](const Lot& lot) {
    if (!is_open(lot.shelf)) return false;
    stock_.unreserve(lot);
    book_.gain_stock(lot.sku, lot.units);
    return true;
  });
}

/// Catches up with where shelves have been put down, and with what robots that are out for good cut off.
void Fulfilment::look_at_floor(const Situation& situation) {
  const bool has_changed = std::exchange(world_, &situation.episode.world) != &situation.episode.world;
  if (has_changed) close_stations(situation);
  const Access& access = situation.access;
  if (std::exchange(access_revision_, access.revision()) != access.revision()) follow_closures(access);
  std::vector<int> lost;
  for (int shelf = 0; shelf < std::ssize(uses_); ++shelf) {
    StockedShelf& stocked = warehouse_.shelves[shelf];
    if (uses_[shelf] == Use::stored) stocked.is_available = !situation.reach.has_halt_at(stocked.cell);
    if (uses_[shelf] != Use::returning && !(has_changed && uses_[shelf] == Use::stored)) continue;
    const Shelves::Shelf& place = situation.shelves[static_cast<ShelfId>(shelf)];
    const auto can_serve = [&](const PickStation& station) { return is_served_by(station, place.cell); };
    const bool is_usable = place.state != Shelves::State::lost && situation.reach.includes(place.cell) &&
                           std::ranges::any_of(warehouse_.stations, can_serve);
    uses_[shelf] = is_usable ? Use::stored : Use::written_off;
    stocked.cell = place.cell;
    stocked.is_available = is_usable && !situation.reach.has_halt_at(place.cell);
    if (!is_usable) lost.push_back(shelf);
  }
  if (!lost.empty()) write_off(lost);
  if (access.has_closed_area()) close_off_shelves(access);
}

/// Shelves behind a closed area count as empty, so that no order takes a slot only to wait for one.
void Fulfilment::close_off_shelves(const Access& access) {
  std::vector<int> shelves;
  for (int shelf = 0; shelf < std::ssize(uses_); ++shelf) {
    if (uses_[shelf] != Use::stored || access.is_open(warehouse_.shelves[shelf].cell, true)) continue;
    uses_[shelf] = Use::closed_off;
    warehouse_.shelves[shelf].is_available = false;
    shelves.push_back(shelf);
  }
  if (!shelves.empty()) std::ranges::copy(withdraw_stock(shelves), std::back_inserter(closed_off_));
}

/// Reserves all that is on these shelves, for no order, and returns it.
std::vector<Lot> Fulfilment::withdraw_stock(std::span<const int> shelves) {
  std::vector<Lot> lots;
  for (const int shelf : shelves) {
    for (const auto& [sku, units] : warehouse_.shelves[shelf].units) lots.push_back({shelf, sku, units});
  }
  for (const Lot& lot : lots) stock_.reserve(lot);
  book_.lose_stock(lots);
  return lots;
}

void Fulfilment::write_off(std::span<const int> shelves) {
  for (const Lot& lot : withdraw_stock(shelves)) {
    stock_.take_reserved(lot.shelf, lot.units);
    restocking_.note_outflow(lot.sku, lot.units);
    tally_.lost += lot.units;
  }
}

std::vector<Handout> Fulfilment::hand_out(const Situation& situation, std::span<const Applicant> applicants) {
  run_until(situation.episode.now);
  look_at_floor(situation);
  review_due_times();
  open_orders();
  // Trips that the assigner has not given to anyone yet wait in the pool, so that many fewer are made.
  std::vector<Handout> made =
      make_trips(situation, applicants.subspan(std::min(pool_.size(), applicants.size())));
  if (!pool_.is_in_use()) return made;
  for (Handout& each : made) pool_.add(std::move(each.trip));
  for (const Trip& trip : pool_.take_impossible(situation)) {
    ++abandoned_;
    end(trip);
  }
  for (const Trip& trip : pool_.take_closed(situation)) end(trip);
  return pool_.assign(situation, applicants);
}

Time Fulfilment::idle_until() const {
  const auto is_clear = [](const PickStation& station) { return station.orders.empty(); };
  const auto is_closed = [](const PickStation& station) { return !station.is_open; };
  const bool has_no_picking =
      (warehouse_.backlog.empty() && std::ranges::all_of(warehouse_.stations, is_clear)) ||
      (!setup_.calendar->empty() && std::ranges::all_of(warehouse_.stations, is_closed));
  const bool has_no_work = has_no_picking && pool_.size() == 0;
  return setup_.shelf_rule->may_be_skipped() && has_no_work ? events_.next_time() : 0;
}

std::vector<Handout> Fulfilment::make_trips(const Situation& situation,
                                            std::span<const Applicant> applicants) {
  const int fleet = setup_.robots - static_cast<int>(situation.absent.size());
  // The robots with the highest numbers restock when there is need. A pick station weighs twice as much.
  const auto docks = std::ssize(docks_);
  const auto restockers = (fleet * docks - 1) / (docks + 2 * std::ssize(warehouse_.stations)) + 1;
  shelf_draws_ = std::ssize(applicants);
  std::vector<Handout> made;
  for (const Applicant& applicant : nearest_first(applicants, warehouse_)) {
    const Model model = world_->fleet().model_of(applicant.robot);
    const auto table = world_->travel_times().outwards_from(applicant.cell, false, model);
    const auto absent_before =
        std::distance(situation.absent.begin(), situation.absent.lower_bound(applicant.robot));
    const Fetcher robot{applicant.robot - static_cast<int>(absent_before), fleet,
                        warehouse_.now + applicant.free_in, table.get(), model};
    const bool restocks_first = robot.rank >= fleet - restockers;
    std::optional<Trip> trip = restocks_first ? restocking_trip(robot) : picking_trip(robot);
    if (!trip) trip = restocks_first ? picking_trip(robot) : restocking_trip(robot);
    if (trip) made.push_back({applicant, std::move(*trip)});
  }
  return made;
}

std::optional<Trip> Fulfilment::picking_trip(const Fetcher& robot) {
  const auto choice = setup_.shelf_rule->choose(warehouse_, robot, chance_());
  if (!choice) return std::nullopt;
  const auto [shelf, station, expected_units] = *choice;
  const bool exists = shelf >= 0 && shelf < std::ssize(warehouse_.shelves) && station >= 0 &&
                      station < std::ssize(warehouse_.stations) && warehouse_.shelves[shelf].is_available;
  const Time time =
      exists ? robot.time_to_bring(warehouse_.shelves[shelf], warehouse_.stations[station]) : kForever;
  if (time == kForever) throw std::logic_error("the shelf rule chose a shelf that cannot be brought there");
  picking_.call(station, {shelf, robot.free_at + time + from_seconds(setup_.times.attach.mean),
                          std::min(expected_units, stock_.units_on(shelf))});
  Trip trip = make_trip(shelf, warehouse_.stations[station].cell);
  open_orders();
  return trip;
}

std::optional<Trip> Fulfilment::restocking_trip(const Fetcher& robot) {
  const std::optional<int> shelf = restocking_.plan(robot);
  if (!shelf) return std::nullopt;
  const Restocking::Delivery& delivery = *restocking_.delivery_of(*shelf);
  warehouse_.shelves[*shelf].away_until = delivery.arrival + delivery.length;
  return make_trip(*shelf, docks_[delivery.station].cell);
}

Trip Fulfilment::make_trip(int shelf, Cell station) {
  uses_[shelf] = Use::called;
  warehouse_.shelves[shelf].is_available = false;
  Trip trip;
  trip.id = TaskId{trips_++};
  trip.release = trip.offered = warehouse_.now;
  trip.shelf = static_cast<ShelfId>(shelf);
  trip.station = static_cast<StationId>(std::ranges::find(setup_.stations, station, &Station::cell) -
                                        setup_.stations.begin());
  Random random(setup_.seed, Stream::goal_times, index_of(trip.id));
  const Cell cell = warehouse_.shelves[shelf].cell;
  trip.goals = {{ActionKind::attach, cell, setup_.times.attach.draw(random)},
                {ActionKind::serve, station, expected_serve(trip)},
                {ActionKind::detach, cell, setup_.times.detach.draw(random)}};
  return trip;
}

std::optional<int> Fulfilment::pick_station_of(const Trip& trip) const {
  const Station& station = setup_.stations[index_of(*trip.station)];
  if (station.replenishes) return std::nullopt;
  return std::ranges::lower_bound(warehouse_.stations, station.cell, {}, &PickStation::cell) -
         warehouse_.stations.begin();
}

Time Fulfilment::expected_serve(const Trip& trip) const {
  if (const auto* delivery = restocking_.delivery_of(shelf_of(trip))) return delivery->length;
  const auto station = pick_station_of(trip);
  return station ? picking_.expected_stay(*station, shelf_of(trip)) : 0;
}

void Fulfilment::begin_serve(const Trip& trip, int robot, Interval stay) {
  run_until(stay.begin);
  const int shelf = shelf_of(trip);
  if (restocking_.delivery_of(shelf) != nullptr) {
    restocking_.arrive(shelf);
    await_bundle(shelf, robot);
  } else if (const auto station = pick_station_of(trip);
             station && picking_.arrive(*station, shelf, robot, stay.end)) {
    open_orders();
    let_picker_go_on(*station);
  }
}

void Fulfilment::cut_stay_short(Cell station, Time now) {
  run_until(now);
  const auto found = std::ranges::find(warehouse_.stations, station, &PickStation::cell);
  if (found != warehouse_.stations.end())
    picking_.cut_stay_short(static_cast<int>(found - warehouse_.stations.begin()));
  restocking_.cut_short(
      static_cast<int>(std::ranges::find(docks_, station, &PickStation::cell) - docks_.begin()));
}

Time Fulfilment::serve_end(const Trip& trip, Time now) {
  run_until(now);
  if (const auto* delivery = restocking_.delivery_of(shelf_of(trip)))
    return delivery->arrival + delivery->length;
  const auto station = pick_station_of(trip);
  return station ? picking_.stay_end(*station, shelf_of(trip)) : now;
}

void Fulfilment::skip_serve(const Trip& trip) {
  restocking_.end(shelf_of(trip));
  warehouse_.shelves[shelf_of(trip)].away_until = 0;
  if (const auto station = pick_station_of(trip)) picking_.cancel(*station, shelf_of(trip));
}

void Fulfilment::end(const Trip& trip) {
  skip_serve(trip);
  uses_[shelf_of(trip)] = Use::returning;
}

bool Fulfilment::has_run_dry() const {
  const auto short_of_stock = static_cast<std::int64_t>(book_.short_of_stock());
  if (!book_.has_none_to_offer() || tally_.unfinished_at(kForever) > short_of_stock) return false;
  if (short_of_stock == 0) return true;
  if (!closed_off_.empty()) return false;
  const auto is_in_use = [&](const PickStation& dock) { return !tally_.closed_at.contains(dock.cell); };
  for (int shelf = 0; shelf < std::ssize(uses_) && std::ranges::any_of(docks_, is_in_use); ++shelf) {
    if (uses_[shelf] != Use::written_off && stock_.units_on(shelf) < setup_.goods.capacity) return false;
  }
  return true;
}

Time Fulfilment::last_activity() const {
  return std::max({last_store_, picking_.last_unit_end(), book_.latest_release()});
}

OrderTally Fulfilment::finish() {
  run_until(setup_.duration);
  picking_.close();
  book_.close();
  for (OrderRecord& order : tally_.records) {
    // What a run leaves that goes on until its orders are done would never be finished.
    const bool could_still_make_it = order.due > setup_.duration && !setup_.ends_with_orders;
    order.is_late = order.finished > order.due && !could_still_make_it;
    tally_.overdue += order.is_late && order.finished == kForever ? 1 : 0;
  }
  tally_.released_after_end += setup_.source ? setup_.source->after_end : 0;
  tally_.stock_at_end = stock_.total();
  return std::move(tally_);
}

}  // namespace kinofleet
