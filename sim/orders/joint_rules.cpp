#include "kinofleet/sim/orders/joint_rules.hpp"

#include <cmath>

#include "kinofleet/sim/orders/coverage.hpp"

namespace kinofleet {
namespace {

/// An order that has waited this many times as long as the mean of the backlog takes the next slot.
constexpr double kLongestWait = 8;

/// In picks: no shelf is called to a station where it would have to queue for longer.
constexpr int kMostPicksAhead = 8;

/// In picks: no order is begun that would have to wait longer for a shelf which is being replenished.
constexpr int kLongestWaitInASlot = 30;

/// Once a shelf has been found, this many more stations are looked at for a better one.
constexpr int kMoreStations = 2;

/// The oldest order that the standing shelf fills by itself.
const Order* order_to_fill(const Warehouse& warehouse, const StockedShelf& shelf) {
  const Order* oldest = nullptr;
  for_each_wanting(warehouse, shelf, [&](const Order& order) {
    if ((oldest == nullptr || order.number < oldest->number) && covers(shelf, order)) oldest = &order;
  });
  return oldest;
}

/// Whether all units for one of the order's lines are on shelves that are being replenished. It would hold a
/// slot until one is back.
bool needs_shelf_that_is_away(const Warehouse& warehouse, const Order& order) {
  return std::ranges::any_of(order.lines, [&](const Order::Line& line) {
    return std::ranges::all_of(warehouse.holdings[line.sku], [&](const Warehouse::Holding& holding) {
      return warehouse.shelves[holding.shelf].away_until >
             warehouse.now + kLongestWaitInASlot * warehouse.pick;
    });
  });
}

/// When its picker will be done with the shelves that are called.
Time expected_free(const Warehouse& warehouse, const PickStation& station) {
  Time free = std::max(warehouse.now, station.picker_free);
  for (const ShelfVisit& visit : station.visits) {
    int units = std::max(visit.units, visit.expected_units);
    if (visit.stands) units -= visit.units;
    for (const ShelfVisit::Pick& pick : visit.picks) units += visit.stands ? pick.units : 0;
    free = std::max(free, visit.arrival) + station.at_pace(units * warehouse.pick);
  }
  return free;
}

}  // namespace

/// An order that will hold a slot for a while: that with the most weight on the shelves that are called. It
/// is chosen when the standing shelf is about to leave.
const Order* JointOrders::order_to_start(const Warehouse& warehouse, const PickStation& station) {
  // With many slots free there is no call to be sparing, and an open order keeps other stations off it.
  const bool is_roomy = 2 * warehouse.free_slots(station) > warehouse.slots + 1;
  const bool is_leaving = standing_shelf(warehouse, station) != nullptr && station.visits[0].picks.empty();
  if (!is_roomy && !is_leaving) return nullptr;
  std::vector<const Order*> orders;
  for (const ShelfVisit& visit : std::span(station.visits).first(is_roomy ? station.visits.size() : 1))
    for_each_wanting(warehouse, warehouse.shelves[visit.shelf],
                     [&](const Order& order) { orders.push_back(&order); });
  if (orders.empty() && !is_leaving) return nullptr;

  appraisal_.look_at(warehouse, true);
  if (const Order& oldest = warehouse.backlog.begin()->second; appraisal_.wait_of(oldest) > kLongestWait)
    return &oldest;
  std::erase_if(orders, [&](const Order* order) {
    return appraisal_.is_provided_for(*order, station, warehouse.now) &&
           !is_covered_at(warehouse, station, *order);
  });
  std::erase_if(orders, [&](const Order* order) { return needs_shelf_that_is_away(warehouse, *order); });
  if (orders.empty()) return nullptr;
  return std::ranges::max(orders, {}, [&](const Order* order) {
    double weight = 0;
    for (const Order::Line& line : order->lines)
      weight += units_coming(warehouse, station, line) == line.units ? appraisal_.weight_of(*order, line) : 0;
    return std::pair(weight, -order->number);
  });
}

std::optional<OrderRule::Choice> JointOrders::choose(const Warehouse& warehouse, std::uint64_t /*chance*/) {
  for (int index = 0; index < std::ssize(warehouse.stations); ++index) {
    const PickStation& station = warehouse.stations[index];
    if (warehouse.free_slots(station) == 0) continue;
    const StockedShelf* shelf = standing_shelf(warehouse, station);
    const Order* order = shelf != nullptr ? order_to_fill(warehouse, *shelf) : nullptr;
    if (order == nullptr && has_slot_to_spare(warehouse, station)) order = order_to_start(warehouse, station);
    if (order != nullptr) return Choice{order->number, index};
  }
  return std::nullopt;
}

/// The best choice has the most weight for the robot's time: to the shelf, to the station, and in its queue.
std::optional<ShelfRule::Choice> JointShelves::choose(const Warehouse& warehouse, const Fetcher& robot,
                                                      std::uint64_t /*chance*/) {
  std::vector<std::pair<Time, int>> stations;  // When each could serve this robot, roughly.
  for (int index = 0; index < std::ssize(warehouse.stations); ++index) {
    const PickStation& station = warehouse.stations[index];
    if (!station.is_open) continue;
    const Time arrival = robot.free_at + 2 * robot.outwards->from_cell(station.cell);
    const Time free = expected_free(warehouse, station);
    if (free - arrival <= kMostPicksAhead * warehouse.pick)
      stations.emplace_back(std::max(arrival, free), index);
  }
  if (stations.empty()) return std::nullopt;
  std::ranges::sort(stations);
  // That with the oldest open order is always weighed, or a few robots would keep to the stations near them.
  const auto oldest = std::ranges::min_element(stations, {}, [&](const auto& each) {
    const std::vector<Order>& orders = warehouse.stations[each.second].orders;
    return orders.empty() ? kForever : orders[0].offered;
  });
  std::rotate(stations.begin(), oldest, oldest + 1);

  appraisal_.look_at(warehouse, counts_backlog_);
  std::optional<Choice> best;
  double best_rate = 0;
  for (int weighed = 0; const auto& [soonest, index] : stations) {
    if (best && ++weighed > kMoreStations) break;
    const PickStation& station = warehouse.stations[index];
    appraisal_.weigh_shelves(station, soonest);
    const Time free_in = expected_free(warehouse, station) - robot.free_at;
    for (const int candidate : appraisal_.useful_shelves()) {
      const StockedShelf& shelf = warehouse.shelves[candidate];
      const Time time = shelf.is_available ? robot.time_to_bring(shelf, station) : kForever;
      if (time == kForever) continue;
      const double rate =
          appraisal_.weight_of(candidate) / to_seconds(std::max(time, free_in) + warehouse.pick);
      if (rate <= best_rate) continue;
      best_rate = rate;
      best = {candidate, index, static_cast<int>(std::lround(std::min(appraisal_.units_of(candidate), 1e9)))};
    }
  }
  return best;
}

}  // namespace kinofleet
