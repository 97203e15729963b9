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
  return warehouse;
}

/// Whether a shelf can go from this cell to the station, and back.
bool is_served_by(const PickStation& station, Cell cell) {
  return station.is_open && station.inwards->from_cell(cell) < kForever &&
         station.outwards->from_cell(cell) < kForever;
}

int shelf_of(const Trip& trip) { return static_cast<int>(*trip.shelf); }

}  // namespace

Fulfilment::Fulfilment(Setup setup)
    : setup_(std::move(setup)),
      warehouse_(empty_warehouse(setup_)),
      docks_(stations_in_use(setup_, true)),
      stock_(warehouse_, setup_.goods, setup_.shelves),
      restocking_(warehouse_, stock_, setup_.goods, docks_),
      book_(warehouse_, setup_.goods, std::move(setup_.demand), tally_,
            [this](const Order& order) {
              for (const Order::Line& line : order.lines) restocking_.note_outflow(line.sku, line.units);
            }),
      picking_(warehouse_, stock_, setup_.goods, tally_, {setup_.warm_up, setup_.duration}),
      uses_(setup_.shelves.size(), Use::stored),
      chance_(setup_.seed, Stream::rules),
      pool_(setup_.assigner) {
  tally_.stock_at_start = stock_.total();
}

void Fulfilment::run_until(Time time) {
  events_.run_until(time, [&](Time now, const Event& event) {
    warehouse_.now = now;
    if (event.kind == Event::Kind::bundle) store_bundle(event.place, event.robot);
    if (event.kind == Event::Kind::picker) picking_.put_down(event.place);
    open_orders();
    if (event.kind == Event::Kind::picker) let_picker_go_on(event.place);
  });
  warehouse_.now = time;
}

void Fulfilment::open_orders() {
  if (!tally_.closed_at.empty()) picking_.move_stranded_orders();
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
  if (!restocking_.delivery_of(shelf)->bundles.empty())
    events_.schedule(warehouse_.now + restocking_.delivery_of(shelf)->store,
                     {Event::Kind::bundle, shelf, robot});
}

/// A station stays open only if shelves can go between it and the pick station that most of them can reach.
/// Otherwise an order could wait at one station for a shelf that can only get to another.
void Fulfilment::close_stations(const Situation& situation) {
  const PickStation* hub = nullptr;
  std::ptrdiff_t most_shelves = 0;
  for (std::vector<PickStation>* stations : {&warehouse_.stations, &docks_}) {
    for (PickStation& station : *stations) {
      station.is_open = station.is_open && situation.reach.includes(station.cell);
      if (!station.is_open) continue;
      station.inwards = world_->travel_times().to({station.cell, true});
      station.outwards = world_->travel_times().outwards_from(station.cell, true);
      const auto shelves = std::ranges::count_if(
          warehouse_.shelves, [&](const StockedShelf& shelf) { return is_served_by(station, shelf.cell); });
      if (stations == &docks_ || shelves <= most_shelves) continue;
      most_shelves = shelves;
      hub = &station;
    }
  }
  for (std::vector<PickStation>* stations : {&warehouse_.stations, &docks_}) {
    for (PickStation& station : *stations) {
      station.is_open = station.is_open && hub != nullptr && is_served_by(*hub, station.cell);
      if (!station.is_open) tally_.closed_at.try_emplace(station.cell, warehouse_.now);
    }
  }
  picking_.cancel_calls_to_closed_stations();
}

/// Catches up with where shelves have been put down, and with what robots that are out for good cut off.
void Fulfilment::look_at_floor(const Situation& situation) {
  const bool has_changed = std::exchange(world_, &situation.episode.world) != &situation.episode.world;
  if (has_changed) close_stations(situation);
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
}

void Fulfilment::write_off(std::span<const int> shelves) {
  std::vector<Lot> lots;
  for (const int shelf : shelves) {
    for (const auto& [sku, units] : warehouse_.shelves[shelf].units) lots.push_back({shelf, sku, units});
  }
  for (const Lot& lot : lots) {
    stock_.reserve(lot);
    stock_.take_reserved(lot.shelf, lot.units);
    restocking_.note_outflow(lot.sku, lot.units);
    tally_.lost += lot.units;
  }
  book_.lose_stock(lots);
}

std::vector<Handout> Fulfilment::hand_out(const Situation& situation, std::span<const Applicant> applicants) {
  run_until(situation.episode.now);
  look_at_floor(situation);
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
  return pool_.assign(situation, applicants);
}

Time Fulfilment::idle_until() const {
  const auto is_clear = [](const PickStation& station) { return station.orders.empty(); };
  const bool has_no_work =
      warehouse_.backlog.empty() && pool_.size() == 0 && std::ranges::all_of(warehouse_.stations, is_clear);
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
  for (const Applicant& applicant : applicants) {
    const auto table = world_->travel_times().outwards_from(applicant.cell, false);
    const auto absent_before =
        std::distance(situation.absent.begin(), situation.absent.lower_bound(applicant.robot));
    const Fetcher robot{applicant.robot - static_cast<int>(absent_before), fleet,
                        warehouse_.now + applicant.free_in, table.get()};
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
    events_.schedule(stay.begin + restocking_.delivery_of(shelf)->store, {Event::Kind::bundle, shelf, robot});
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
  tally_.released_after_end += setup_.source ? setup_.source->after_end : 0;
  tally_.stock_at_end = stock_.total();
  return std::move(tally_);
}

}  // namespace kinofleet
