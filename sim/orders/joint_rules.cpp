#include "kinofleet/sim/orders/joint_rules.hpp"

#include <cmath>

#include "kinofleet/sim/orders/coverage.hpp"
#include "kinofleet/sim/orders/rush.hpp"
#include "kinofleet/sim/orders/station_load.hpp"

namespace kinofleet {
namespace {

/// An order that has waited this many times as long as the mean of the backlog takes the next slot.
constexpr double kLongestWait = 8;

/// In picks: no shelf is called to a station where it would have to queue for longer.
constexpr int kMostPicksAhead = 8;

/// Nor to one whose work would outlast the usual time to fetch a shelf so many times over, and by those
/// picks. Fitted on `fulfilment`. That time is a mean over about so many trips.
constexpr double kMostLeadsOfWork = 1.4;
constexpr int kTripsAveraged = 20;

/// That does not hold once its picker has had nothing to do for so many changeovers.
constexpr int kChangeoversToStarve = 3;

/// In picks: no order is begun that would have to wait longer for a shelf which is being replenished.
constexpr int kLongestWaitInASlot = 30;

/// Once a shelf has been found, this many more stations are looked at for a better one.
constexpr int kMoreStations = 2;

/// The least comes first: those at risk by their due times, and then the oldest.
std::pair<Time, std::int64_t> place_in_line(const Order& order) {
  return {order.is_at_risk ? order.due : kForever, order.number};
}

/// The first order that the standing shelf fills by itself.
const Order* order_to_fill(const Warehouse& warehouse, const StockedShelf& shelf) {
  const Order* first = nullptr;
  for_each_wanting(warehouse, shelf, [&](const Order& order) {
    if ((first == nullptr || place_in_line(order) < place_in_line(*first)) && covers(shelf, order))
      first = &order;
  });
  return first;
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

bool is_anything_wanted(const Warehouse& warehouse) {
  const auto lacks_units = [](const Order& order) {
    return std::ranges::any_of(order.lines, [](const Order::Line& line) { return line.unreserved > 0; });
  };
  return !warehouse.backlog.empty() ||
         std::ranges::any_of(warehouse.stations, [&](const PickStation& station) {
           return std::ranges::any_of(station.orders, lacks_units);
         });
}

/// The picker's time for the shelves that are called, and between them.
Time work_called(const Warehouse& warehouse, const PickStation& station) {
  Time work = std::max<Time>(0, station.picker_free - warehouse.now);
  for (const ShelfVisit& visit : station.visits)
    work += time_for(warehouse, station, visit) + station.changeover;
  return work;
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
  const auto may_take = [&](const PickStation& station) { return !closes_first(warehouse, station); };
  if (const auto rush = rush_order(warehouse, may_take)) return rush;
  const std::vector<bool> overloaded = overloaded_stations(warehouse);
  for (int index = 0; index < std::ssize(warehouse.stations); ++index) {
    const PickStation& station = warehouse.stations[index];
    if (warehouse.free_slots(station) == 0) continue;
    const StockedShelf* shelf = standing_shelf(warehouse, station);
    const Order* order = shelf != nullptr ? order_to_fill(warehouse, *shelf) : nullptr;
    // An order that is filled at once saves a trip, which is worth a little more work.
    if (overloaded[index] &&
        (order == nullptr || order->work > slight_load(warehouse) || urgent_load_of(station, kForever) > 0))
      continue;
    if (order != nullptr && !order->is_at_risk && holds_up_order_at_risk(warehouse, station)) continue;
    if (order == nullptr && has_slot_to_spare(warehouse, station) && !closes_first(warehouse, station))
      order = order_to_start(warehouse, station);
    if (order != nullptr) return Choice{order->number, index};
  }
  return std::nullopt;
}

/// A shelf that is called early is chosen for orders that others fill meanwhile. So spare robots would lower
/// the pile-on, if they all fetched one.
bool JointShelves::has_enough_called(const Warehouse& warehouse, const PickStation& station) const {
  const bool is_starved = warehouse.now > station.picker_free + kChangeoversToStarve * station.changeover;
  return !is_starved && to_seconds(work_called(warehouse, station) - kMostPicksAhead * warehouse.pick) >
                            kMostLeadsOfWork * to_seconds(usual_lead_);
}

/// Those that could use another shelf, with about when each could serve this robot.
std::vector<std::pair<Time, int>> JointShelves::stations_to_weigh(const Warehouse& warehouse,
                                                                  const Fetcher& robot) const {
  std::vector<std::pair<Time, int>> stations;
  for (int index = 0; index < std::ssize(warehouse.stations); ++index) {
    const PickStation& station = warehouse.stations[index];
    if (!station.is_open) continue;
    const Time arrival = robot.free_at + 2 * robot.outwards->from_cell(station.cell);
    const Time free = expected_free(warehouse, station);
    const bool has_closed =
        std::max(arrival, free) + kMostPicksAhead * warehouse.pick < station.next_break.end &&
        robot.free_at + robot.outwards->from_cell(station.cell) >= station.next_break.begin;
    // An order at risk is worth a robot that queues, but not all robots while it takes hours.
    const bool has_room = free - arrival <= std::max(kMostPicksAhead * warehouse.pick, usual_lead_) &&
                          !has_enough_called(warehouse, station);
    const bool may_rush =
        has_room || urgent_load_of(station, first_due_at_risk(station)) <= slight_load(warehouse);
    if (!has_closed && (has_room || (may_rush && !shelves_to_rush(warehouse, station).empty())))
      stations.emplace_back(std::max(arrival, free), index);
  }
  if (stations.empty()) return stations;
  std::ranges::sort(stations);
  // That with the least time to spare for an order at risk, or else that with the oldest order, is always
  // weighed, or a few robots would keep to the stations near them.
  const auto oldest = std::ranges::min_element(stations, {}, [&](const auto& each) {
    const std::vector<Order>& orders = warehouse.stations[each.second].orders;
    const PickStation& station = warehouse.stations[each.second];
    const bool is_rushed = !shelves_to_rush(warehouse, station).empty();
    const Time due = first_due_at_risk(station);
    return std::pair(is_rushed ? due - urgent_load_of(station, due) : kForever,
                     orders.empty() ? kForever : orders[0].offered);
  });
  std::rotate(stations.begin(), oldest, oldest + 1);
  return stations;
}

/// The best choice has the most weight for the robot's time: to the shelf, to the station, and in its queue.
std::optional<ShelfRule::Choice> JointShelves::choose(const Warehouse& warehouse, const Fetcher& robot,
                                                      std::uint64_t /*chance*/) {
  if (!is_anything_wanted(warehouse)) return std::nullopt;
  const auto stations = stations_to_weigh(warehouse, robot);
  if (stations.empty()) return std::nullopt;
  appraisal_.look_at(warehouse, counts_backlog_);
  std::optional<Choice> best;
  double best_rate = 0;
  for (int weighed = 0; const auto& [soonest, index] : stations) {
    if (best && ++weighed > kMoreStations) break;
    const PickStation& station = warehouse.stations[index];
    appraisal_.weigh_shelves(index, soonest);
    const Time free_in = expected_free(warehouse, station) - robot.free_at;
    const auto seconds_for = [&](Time drive) {
      return to_seconds(std::max(drive, free_in) + warehouse.pick);
    };
    // Most shelves are ruled out by their weight alone, as no way by a shelf beats the direct one.
    const double least_seconds = seconds_for(robot.outwards->from_cell(station.cell));
    const auto weigh = [&](int candidate) {
      if (appraisal_.most_weight_of(candidate) <= best_rate * least_seconds) return;
      const StockedShelf& shelf = warehouse.shelves[candidate];
      const Time time = shelf.is_available ? robot.time_to_bring(shelf, station) : kForever;
      if (time == kForever) return;
      const double rate = appraisal_.weight_of(candidate) /
                          (seconds_for(time) + to_seconds(appraisal_.time_for_turns(candidate)));
      if (rate <= best_rate) return;
      best_rate = rate;
      best = {candidate, index};
    };
    const std::vector<int> rushed = shelves_to_rush(warehouse, station);
    std::ranges::for_each(rushed.empty() ? appraisal_.offering_shelves() : rushed, weigh);
    if (best && best->station == index)
      best->expected_units = static_cast<int>(std::lround(std::min(appraisal_.units_of(best->shelf), 1e9)));
    if (best && !rushed.empty()) break;
  }
  if (best) {
    const Time lead = robot.free_at - warehouse.now +
                      robot.time_to_bring(warehouse.shelves[best->shelf], warehouse.stations[best->station]);
    usual_lead_ += (lead - usual_lead_) / (trips_averaged_ = std::min(trips_averaged_ + 1, kTripsAveraged));
  }
  return best;
}

}  // namespace kinofleet
