#include "kinofleet/sim/orders/fulfilment.hpp"

#include <stdexcept>
#include <utility>

#include "kinofleet/sim/orders/sharing.hpp"

namespace kinofleet {
namespace {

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

Fulfilment::Fulfilment(const OrderSetup& setup, const TaskRules& rules, Interval measured,
                       Owned<OrderRule> order_rule, Owned<ShelfRule> shelf_rule)
    : store_(setup, rules, measured),
      order_rule_(std::move(order_rule)),
      shelf_rule_(std::move(shelf_rule)),
      chance_(setup.seed, Stream::rules) {}

void Fulfilment::run_until(Time time) {
  store_.events.run_until(time, [&](Time now, const Store::Event& event) {
    store_.warehouse.now = now;
    if (event.kind == Store::Event::Kind::calendar) Availability(store_).follow_calendar();
    if (event.kind == Store::Event::Kind::bundle) store_bundle(event.place, event.robot);
    if (event.kind == Store::Event::Kind::picker) Picking(store_).put_down(event.place);
    open_orders();
    if (event.kind == Store::Event::Kind::picker) let_picker_go_on(event.place);
  });
  store_.warehouse.now = time;
}

/// The draws of each instant are its own, so they do not depend on whether the floor has slept before.
std::uint64_t Fulfilment::draw_chance() {
  const Time now = store_.warehouse.now;
  if (std::exchange(drawn_at_, now) != now) chance_ = Random(store_.setup.seed, Stream::rules, now);
  return chance_();
}

void Fulfilment::open_orders() {
  Picking(store_).move_stranded_orders();
  const auto has_room = [&](const PickStation& station) { return store_.warehouse.free_slots(station) > 0; };
  OrderBook book(store_);
  for (book.refill();
       !store_.warehouse.backlog.empty() && std::ranges::any_of(store_.warehouse.stations, has_room);
       book.refill()) {
    ++store_.warehouse.revision;
    const auto choice = order_rule_->choose(store_.warehouse, draw_chance());
    if (!choice) break;
    if (!store_.warehouse.backlog.contains(choice->order) || choice->station < 0 ||
        choice->station >= std::ssize(store_.warehouse.stations) ||
        !has_room(store_.warehouse.stations[choice->station]))
      throw std::logic_error("the order rule chose an order that is not in the backlog, or no free slot");
    Picking(store_).open(choice->station, book.take(choice->order));
  }
  const Time release = book.next_release();
  if (release < kForever && std::exchange(release_scheduled_, release) != release)
    store_.events.schedule(release, {});
}

void Fulfilment::review_due_times() {
  OrderBook(store_).refill();
  if (!OrderBook(store_).has_due_times() || !DueWatch(store_).is_review_due()) return;
  std::vector<Order*> orders = OrderBook(store_).orders_with_due_times();
  Time picker_time = 0;
  for (std::size_t index = 0; PickStation & station : store_.warehouse.stations) {
    picker_time += store_.tally.pickers[index++].busy;
    for (Order& order : station.orders) {
      if (order.due < kForever) orders.push_back(&order);
    }
  }
  std::vector<std::int64_t> at_risk;
  for (const Order* order : DueWatch(store_).review(std::move(orders), picker_time))
    at_risk.push_back(order->number);
  OrderBook(store_).put_forward(at_risk);
}

void Fulfilment::let_picker_go_on(int station) {
  if (const auto next = Picking(store_).go_on(station))
    store_.events.schedule(*next, {Store::Event::Kind::picker, station});
}

void Fulfilment::store_bundle(int shelf, int robot) {
  if (Restocking(store_).delivery_of(shelf) == nullptr) return;
  const Lot bundle = Restocking(store_).next_bundle(shelf);
  Stock(store_).put(bundle);
  store_.warehouse.shelves[shelf].face = bundle.face;
  OrderBook(store_).gain_stock(bundle.sku, bundle.units);
  store_.tally.stored += bundle.units;
  last_store_ = store_.warehouse.now;
  store_.news.emplace_back(BundleStored{store_.warehouse.now, robot, bundle});
  await_bundle(shelf, robot);
}

void Fulfilment::await_bundle(int shelf, int robot) {
  const Restocking::Delivery& delivery = *Restocking(store_).delivery_of(shelf);
  if (!delivery.bundles.empty())
    store_.events.schedule(delivery.bundle_done, {Store::Event::Kind::bundle, shelf, robot});
}

std::vector<Handout> Fulfilment::hand_out(const Situation& situation, std::span<const Applicant> applicants) {
  run_until(situation.episode.now);
  Availability(store_).look_at_floor(situation);
  review_due_times();
  open_orders();
  share_large_orders(store_);
  // Trips that the assigner has not given to anyone yet wait in the pool, so that many fewer are made.
  std::vector<Handout> made =
      make_trips(situation, applicants.subspan(std::min(pool_.size(), applicants.size())));
  if (!store_.rules.has_assigner) return made;
  for (Handout& each : made) pool_.add(std::move(each.trip));
  for (const Trip& trip : pool_.take_impossible(situation)) {
    ++abandoned_;
    end(trip);
  }
  for (const Trip& trip : pool_.take_closed(situation)) end(trip);
  return {};
}

Time Fulfilment::idle_until() const {
  const auto is_clear = [](const PickStation& station) { return station.orders.empty(); };
  const auto is_closed = [](const PickStation& station) { return !station.is_open; };
  const bool has_no_picking =
      (store_.warehouse.backlog.empty() && std::ranges::all_of(store_.warehouse.stations, is_clear)) ||
      (!store_.rules.calendar->empty() && std::ranges::all_of(store_.warehouse.stations, is_closed));
  const bool has_no_work = has_no_picking && pool_.size() == 0;
  return shelf_rule_->may_be_skipped() && has_no_work ? store_.events.next_time() : 0;
}

std::vector<Handout> Fulfilment::make_trips(const Situation& situation,
                                            std::span<const Applicant> applicants) {
  const World& world = situation.floor.lasting();
  const auto fleet = static_cast<int>(situation.episode.robots.size() - situation.absent.size());
  // The robots with the highest numbers restock when there is need. A pick station weighs twice as much.
  const auto docks = std::ssize(store_.docks);
  const auto restockers = (fleet * docks - 1) / (docks + 2 * std::ssize(store_.warehouse.stations)) + 1;
  // Where most robots wait for chargers, the few at work must not all be restocking.
  const bool is_short_handed =
      2 * (std::ranges::count(store_.availability.uses, Availability::Use::called) + std::ssize(applicants)) <
      fleet;
  std::vector<Handout> made;
  ++store_.warehouse.revision;
  for (const Applicant& applicant : nearest_first(applicants, store_.warehouse)) {
    const Model model = world.fleet().model_of(applicant.robot);
    const auto table = world.travel_times().outwards_from(applicant.cell, false, model);
    const auto absent_before =
        std::distance(situation.absent.begin(), situation.absent.lower_bound(applicant.robot));
    const Fetcher robot{applicant.robot - static_cast<int>(absent_before), fleet,
                        store_.warehouse.now + applicant.free_in, table.get(), model};
    const bool restocks_first = robot.rank >= fleet - restockers && !is_short_handed;
    std::optional<Trip> trip = restocks_first ? restocking_trip(robot) : picking_trip(robot);
    if (!trip) trip = restocks_first ? picking_trip(robot) : restocking_trip(robot);
    if (!trip) continue;
    made.push_back({applicant, std::move(*trip)});
    ++store_.warehouse.revision;
  }
  return made;
}

std::optional<Trip> Fulfilment::picking_trip(const Fetcher& robot) {
  const auto choice = shelf_rule_->choose(store_.warehouse, robot, draw_chance());
  if (!choice) return std::nullopt;
  const auto [shelf, station, expected_units] = *choice;
  const bool exists = shelf >= 0 && shelf < std::ssize(store_.warehouse.shelves) && station >= 0 &&
                      station < std::ssize(store_.warehouse.stations) &&
                      store_.warehouse.shelves[shelf].is_available;
  const Time time =
      exists ? robot.time_to_bring(store_.warehouse.shelves[shelf], store_.warehouse.stations[station])
             : kForever;
  if (time == kForever) throw std::logic_error("the shelf rule chose a shelf that cannot be brought there");
  Picking(store_).call(station, {shelf, robot.free_at + time + from_seconds(store_.setup.attach.mean),
                                 std::min(expected_units, Stock(store_).units_on(shelf))});
  Trip trip = make_trip(shelf, store_.warehouse.stations[station].cell);
  open_orders();
  return trip;
}

std::optional<Trip> Fulfilment::restocking_trip(const Fetcher& robot) {
  const std::optional<int> shelf = Restocking(store_).plan(robot);
  if (!shelf) return std::nullopt;
  const Restocking::Delivery& delivery = *Restocking(store_).delivery_of(*shelf);
  store_.warehouse.shelves[*shelf].away_until = delivery.arrival + delivery.length;
  return make_trip(*shelf, store_.docks[delivery.station].cell);
}

Trip Fulfilment::make_trip(int shelf, Cell station) {
  store_.availability.uses[shelf] = Availability::Use::called;
  store_.warehouse.shelves[shelf].is_available = false;
  Trip trip;
  trip.id = TaskId{trips_++};
  trip.release = trip.offered = store_.warehouse.now;
  trip.shelf = static_cast<ShelfId>(shelf);
  trip.station = static_cast<StationId>(std::ranges::find(store_.rules.stations, station, &Station::cell) -
                                        store_.rules.stations.begin());
  Random random(store_.setup.seed, Stream::goal_times, index_of(trip.id));
  const Cell cell = store_.warehouse.shelves[shelf].cell;
  trip.goals = {{ActionKind::attach, cell, store_.setup.attach.draw(random)},
                {ActionKind::serve, station, expected_serve(trip)},
                {ActionKind::detach, cell, store_.setup.detach.draw(random)}};
  return trip;
}

std::optional<int> Fulfilment::pick_station_of(const Trip& trip) const {
  const Station& station = store_.rules.stations[index_of(*trip.station)];
  if (station.replenishes) return std::nullopt;
  return std::ranges::lower_bound(store_.warehouse.stations, station.cell, {}, &PickStation::cell) -
         store_.warehouse.stations.begin();
}

Time Fulfilment::expected_serve(const Trip& trip) {
  if (const auto* delivery = Restocking(store_).delivery_of(shelf_of(trip))) return delivery->length;
  const auto station = pick_station_of(trip);
  return station ? Picking(store_).expected_stay(*station, shelf_of(trip)) : 0;
}

void Fulfilment::begin_serve(const Trip& trip, int robot, Interval stay) {
  run_until(stay.begin);
  const int shelf = shelf_of(trip);
  if (Restocking(store_).delivery_of(shelf) != nullptr) {
    Restocking(store_).arrive(shelf);
    await_bundle(shelf, robot);
  } else if (const auto station = pick_station_of(trip);
             station && Picking(store_).arrive(*station, shelf, robot, stay.end)) {
    open_orders();
    let_picker_go_on(*station);
  }
}

void Fulfilment::cut_stay_short(Cell station, Time now) {
  run_until(now);
  const auto found = std::ranges::find(store_.warehouse.stations, station, &PickStation::cell);
  if (found != store_.warehouse.stations.end())
    Picking(store_).cut_stay_short(static_cast<int>(found - store_.warehouse.stations.begin()));
  Restocking(store_).cut_short(
      static_cast<int>(std::ranges::find(store_.docks, station, &PickStation::cell) - store_.docks.begin()));
}

Time Fulfilment::serve_end(const Trip& trip, Time now) {
  run_until(now);
  if (const auto* delivery = Restocking(store_).delivery_of(shelf_of(trip)))
    return delivery->arrival + delivery->length;
  const auto station = pick_station_of(trip);
  return station ? Picking(store_).stay_end(*station, shelf_of(trip)) : now;
}

void Fulfilment::skip_serve(const Trip& trip) {
  Restocking(store_).end(shelf_of(trip));
  store_.warehouse.shelves[shelf_of(trip)].away_until = 0;
  if (const auto station = pick_station_of(trip)) Picking(store_).cancel(*station, shelf_of(trip));
}

void Fulfilment::end(const Trip& trip) {
  skip_serve(trip);
  store_.availability.uses[shelf_of(trip)] = Availability::Use::returning;
}

bool Fulfilment::has_run_dry() {
  const auto short_of_stock = static_cast<std::int64_t>(OrderBook(store_).short_of_stock());
  if (!OrderBook(store_).has_none_to_offer() || store_.tally.unfinished_at(kForever) > short_of_stock)
    return false;
  const auto could_fit = [&](const auto& each) {
    return store_.tally.records[each.second.number].units <=
           store_.setup.goods.capacity * std::ssize(store_.warehouse.shelves);
  };
  if (std::ranges::none_of(store_.book.short_of_stock, could_fit)) return true;
  if (!store_.availability.closed_off.empty()) return false;
  const auto is_in_use = [&](const PickStation& dock) { return !store_.tally.closed_at.contains(dock.cell); };
  for (int shelf = 0;
       shelf < std::ssize(store_.availability.uses) && std::ranges::any_of(store_.docks, is_in_use);
       ++shelf) {
    if (store_.availability.uses[shelf] != Availability::Use::written_off &&
        Stock(store_).units_on(shelf) < store_.setup.goods.capacity)
      return false;
  }
  return true;
}

Time Fulfilment::last_activity() {
  return std::max({last_store_, Picking(store_).last_unit_end(), OrderBook(store_).latest_release()});
}

void Fulfilment::finish(bool ends_with_orders) {
  run_until(store_.measured.end);
  Picking(store_).close();
  OrderBook(store_).close();
  for (OrderRecord& order : store_.tally.records) {
    // What a run leaves that goes on until its orders are done would never be finished.
    const bool could_still_make_it = order.due > store_.measured.end && !ends_with_orders;
    order.is_late = order.finished > order.due && !could_still_make_it;
    store_.tally.overdue += order.is_late && order.finished == kForever ? 1 : 0;
  }
  store_.tally.released_after_end += store_.setup.source ? store_.setup.source->after_end : 0;
  store_.tally.stock_at_end = Stock(store_).total();
}

}  // namespace kinofleet
