#include "kinofleet/sim/orders/restocking.hpp"

#include <cmath>

#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {
namespace {

/// Where a shelf has room for most of the stock, a trip is made once one part in this many is missing.
constexpr int kPartsWorthATrip = 5;

}  // namespace

Restocking::Restocking(Store& store)
    : warehouse_(store.warehouse),
      book_(store.book),
      stock_(store),
      goods_(store.setup.goods),
      calendar_(*store.rules.calendar),
      stations_(store.docks),
      own_(store.restocking) {}

void Restocking::set_up() {
  own_.position.resize(goods_.skus.size());
  if (stations_.empty()) return;
  for (const Lot& lot : goods_.stock) own_.position[lot.sku] += lot.units;
  const double growth =
      static_cast<double>(goods_.restock_to) / static_cast<double>(std::max<std::int64_t>(1, stock_.total()));
  for (const std::int64_t units : own_.position)
    own_.target.push_back(std::llround(growth * static_cast<double>(units)));
  own_.to_come = goods_.ordered;
  own_.to_come.resize(goods_.skus.size());
  for (int sku = 0; sku < std::ssize(own_.position); ++sku) {
    own_.needs.insert(rank_of(sku));
    own_.lacking += std::max<std::int64_t>(0, own_.to_come[sku] - own_.position[sku]);
  }
}

Restocking::Rank Restocking::rank_of(int sku) const {
  return {own_.position[sku] >= 0, own_.position[sku] - own_.target[sku], sku};
}

/// `come` are units of listed orders that are taken in.
void Restocking::change_position(int sku, std::int64_t by, std::int64_t come) {
  if (own_.needs.empty()) return;
  const auto lack = [&] { return std::max<std::int64_t>(0, own_.to_come[sku] - own_.position[sku]); };
  own_.needs.erase(rank_of(sku));
  own_.lacking -= lack();
  own_.position[sku] += by;
  own_.to_come[sku] -= std::min(come, own_.to_come[sku]);
  own_.lacking += lack();
  own_.needs.insert(rank_of(sku));
}

void Restocking::note_order(const Order& order) {
  for (const Order::Line& line : order.lines) change_position(line.sku, -line.units, line.units);
}

/// What would be left on all shelves once known orders had what they lack. It may be negative.
std::int64_t Restocking::spare_room() const {
  return goods_.capacity * std::ssize(warehouse_.shelves) - stock_.total() - own_.planned_units -
         own_.lacking;
}

std::int64_t Restocking::missing() const {
  return std::min(spare_room(), goods_.restock_to - stock_.total() - own_.planned_units);
}

/// Up to so many units. Where room is short, orders are completed one by one. Otherwise the shelves could
/// fill up with a part of each.
std::vector<Lot> Restocking::lacks_of_oldest_orders(int room) const {
  std::map<int, std::int64_t> beyond_spare;  // By SKU: what is planned, less what older orders take.
  for (const auto& [shelf, delivery] : own_.deliveries) {
    for (const Lot& bundle : delivery.bundles) beyond_spare[bundle.sku] += bundle.units;
  }
  std::map<std::int64_t, const Order*> by_age;
  for (const auto& [sku, order] : book_.short_of_stock) by_age[order.number] = &order;
  std::vector<Lot> lacks;
  for (auto oldest = by_age.begin(); oldest != by_age.end() && room > 0; ++oldest) {
    std::int64_t units = 0;
    for (const Order::Line& line : oldest->second->lines) units += line.units;
    if (units > goods_.capacity * std::ssize(warehouse_.shelves)) continue;
    for (const Order::Line& line : oldest->second->lines) {
      const std::int64_t there = book_.spare[line.sku] + beyond_spare[line.sku];
      const auto lack = static_cast<int>(std::clamp<std::int64_t>(line.units - there, 0, room));
      beyond_spare[line.sku] += lack - line.units;
      room -= lack;
      if (lack > 0) lacks.push_back({0, line.sku, lack});
    }
  }
  return lacks;
}

/// They all go on the shelf's emptiest face.
void Restocking::plan_bundles(Delivery& delivery, int shelf, int room) {
  std::array<int, 4> on_face{};
  for (const auto& [sku, units] : warehouse_.shelves[shelf].by_face)
    std::ranges::transform(on_face, units, on_face.begin(), std::plus());
  const auto face =
      static_cast<int>(std::min_element(on_face.begin(), on_face.begin() + goods_.faces) - on_face.begin());
  const auto add = [&](int sku, std::int64_t most) {
    const auto units = static_cast<int>(std::min<std::int64_t>({room, goods_.bundle, most}));
    delivery.bundles.push_back({shelf, sku, units, face});
    change_position(sku, units);
    own_.planned_units += units;
    room -= units;
    return units;
  };
  if (spare_room() < 0) {
    for (Lot lack : lacks_of_oldest_orders(room)) {
      while (lack.units > 0) lack.units -= add(lack.sku, lack.units);
    }
  }
  while (room > 0 && spare_room() >= 0 && (is_short() || missing() > 0)) {
    const int sku = std::get<2>(*own_.needs.begin());
    add(sku, spare_room() + std::max<std::int64_t>(0, own_.to_come[sku] - own_.position[sku]));
  }
  std::ranges::reverse(delivery.bundles);
}

/// A station is passed over if the robot would find more than one shelf waiting there.
std::optional<Restocking::Delivery> Restocking::soonest_delivery(const Fetcher& robot, int shelf) const {
  std::vector<Time> free_at(stations_.size());
  std::ranges::transform(stations_, free_at.begin(), &PickStation::picker_free);
  std::vector<Time> last_begins(stations_.size());
  std::vector<const Delivery*> by_arrival;
  by_arrival.reserve(own_.deliveries.size());
  for (const auto& [other, delivery] : own_.deliveries) by_arrival.push_back(&delivery);
  std::ranges::stable_sort(by_arrival, {}, &Delivery::arrival);
  for (const Delivery* delivery : by_arrival) {
    if (delivery->bundles.empty()) continue;
    const int station = delivery->station;
    last_begins[station] = std::max({free_at[station], delivery->arrival, warehouse_.now});
    free_at[station] = last_begins[station] + std::ssize(delivery->bundles) * delivery->store;
  }
  std::optional<Delivery> best;
  Time soonest = kForever;
  for (int station = 0; station < std::ssize(stations_); ++station) {
    const Time arrival = robot.free_at + robot.time_to_bring(warehouse_.shelves[shelf], stations_[station]);
    const Time begins = std::max(arrival, free_at[station]);
    if (begins >= soonest || last_begins[station] > arrival) continue;
    soonest = begins;
    best = {station, arrival};
  }
  return best;
}

std::optional<int> Restocking::plan(const Fetcher& robot) {
  if (own_.needs.empty() || (!is_short() && missing() <= 0)) return std::nullopt;
  std::pair<int, Time> emptiest{goods_.capacity, 0};
  int shelf = -1;
  for (int each = 0; each < std::ssize(warehouse_.shelves); ++each) {
    if (!warehouse_.shelves[each].is_available || stock_.units_on(each) > emptiest.first) continue;
    const std::pair key{stock_.units_on(each), robot.outwards->from_cell(warehouse_.shelves[each].cell)};
    if (key < emptiest) std::tie(emptiest, shelf) = std::pair(key, each);
  }
  const int room = goods_.capacity - emptiest.first;
  const auto worth_a_trip = std::min<std::int64_t>(room, goods_.restock_to / kPartsWorthATrip);
  if (shelf < 0 || (!is_short() && missing() < worth_a_trip)) return std::nullopt;
  std::optional<Delivery> delivery = soonest_delivery(robot, shelf);
  if (!delivery) return std::nullopt;
  plan_bundles(*delivery, shelf, room);
  if (delivery->bundles.empty()) return std::nullopt;
  delivery->store = stations_[delivery->station].at_pace(goods_.store);
  delivery->turn = delivery->bundles[0].face == warehouse_.shelves[shelf].face ? 0 : goods_.turn_shelf;
  delivery->length = delivery->turn + std::ssize(delivery->bundles) * delivery->store;
  own_.deliveries[shelf] = std::move(*delivery);
  return shelf;
}

const Restocking::Delivery* Restocking::delivery_of(int shelf) const {
  const auto found = own_.deliveries.find(shelf);
  return found == own_.deliveries.end() ? nullptr : &found->second;
}

/// A bundle is begun only if it can be done before the next break. kForever if that is long.
Time Restocking::bundle_end(const Delivery& delivery, Time free) const {
  const Cell station = stations_[delivery.station].cell;
  for (const Time given_up = free + calendar_.notice + delivery.store; free <= given_up;) {
    const Interval pause = calendar_.breaks_of(station).next(free);
    if (free + delivery.store <= pause.begin) return free + delivery.store;
    free = pause.end;
  }
  return kForever;
}

/// The others are planned anew.
void Restocking::keep_bundles(Delivery& delivery, std::size_t count) {
  const auto dropped = std::span(delivery.bundles).first(delivery.bundles.size() - count);
  for (const Lot& bundle : dropped) {
    own_.planned_units -= bundle.units;
    note_outflow(bundle.sku, bundle.units);
  }
  delivery.bundles.erase(delivery.bundles.begin(), delivery.bundles.begin() + std::ssize(dropped));
}

void Restocking::arrive(int shelf) {
  Delivery& delivery = own_.deliveries.at(shelf);
  delivery.stands = true;
  delivery.arrival = warehouse_.now;
  delivery.bundle_done = bundle_end(delivery, warehouse_.now + delivery.turn);
  delivery.length = 0;
  std::size_t count = 0;
  for (Time end = delivery.bundle_done; end < kForever && count < delivery.bundles.size();
       end = bundle_end(delivery, end), ++count)
    delivery.length = end - delivery.arrival;
  keep_bundles(delivery, count);
}

void Restocking::cut_short(int station) {
  for (auto& [shelf, delivery] : own_.deliveries) {
    if (delivery.station != station || !delivery.stands || delivery.bundles.empty()) continue;
    keep_bundles(delivery, 1);
    delivery.length = delivery.bundle_done - delivery.arrival;
  }
}

Lot Restocking::next_bundle(int shelf) {
  Delivery& delivery = own_.deliveries.at(shelf);
  const Lot bundle = delivery.bundles.back();
  delivery.bundles.pop_back();
  delivery.bundle_done = bundle_end(delivery, warehouse_.now);
  own_.planned_units -= bundle.units;
  return bundle;
}

void Restocking::end(int shelf) {
  if (auto delivery = own_.deliveries.extract(shelf)) keep_bundles(delivery.mapped(), 0);
}

}  // namespace kinofleet
