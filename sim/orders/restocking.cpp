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
  for (int sku = 0; sku < std::ssize(own_.position); ++sku) own_.needs.insert(rank_of(sku));
}

Restocking::Rank Restocking::rank_of(int sku) const {
  return {own_.position[sku] >= 0, own_.position[sku] - own_.target[sku], sku};
}

void Restocking::change_position(int sku, std::int64_t by) {
  if (own_.needs.empty()) return;
  own_.needs.erase(rank_of(sku));
  own_.position[sku] += by;
  own_.needs.insert(rank_of(sku));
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
  const auto missing = [&] { return goods_.restock_to - stock_.total() - own_.planned_units; };
  if (own_.needs.empty() || (!is_short() && missing() <= 0)) return std::nullopt;
  std::pair<int, Time> emptiest{goods_.capacity, 0};
  int shelf = -1;
  for (int each = 0; each < std::ssize(warehouse_.shelves); ++each) {
    if (!warehouse_.shelves[each].is_available || stock_.units_on(each) > emptiest.first) continue;
    const std::pair key{stock_.units_on(each), robot.outwards->from_cell(warehouse_.shelves[each].cell)};
    if (key < emptiest) std::tie(emptiest, shelf) = std::pair(key, each);
  }
  int room = goods_.capacity - emptiest.first;
  const auto worth_a_trip = std::min<std::int64_t>(room, goods_.restock_to / kPartsWorthATrip);
  if (shelf < 0 || (!is_short() && missing() < worth_a_trip)) return std::nullopt;
  std::optional<Delivery> delivery = soonest_delivery(robot, shelf);
  if (!delivery) return std::nullopt;
  while (room > 0 && (is_short() || missing() > 0)) {
    const Lot& bundle = delivery->bundles.emplace_back(
        Lot{shelf, std::get<2>(*own_.needs.begin()), std::min(room, goods_.bundle)});
    change_position(bundle.sku, bundle.units);
    own_.planned_units += bundle.units;
    room -= bundle.units;
  }
  std::ranges::reverse(delivery->bundles);
  delivery->store = stations_[delivery->station].at_pace(goods_.store);
  delivery->length = std::ssize(delivery->bundles) * delivery->store;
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
  delivery.bundle_done = bundle_end(delivery, warehouse_.now);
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
