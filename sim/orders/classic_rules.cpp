#include "kinofleet/sim/orders/classic_rules.hpp"

#include <set>

#include "kinofleet/sim/orders/coverage.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostRobotsForAStation = 9;

/// The pile-on rule drives this much further for one more unit.
constexpr Time kTimeForAUnit = 3 * kSecond;

/// Counts the open orders whose last needs the shelf would meet. The time is what its units are worth, those
/// of such orders twice.
std::pair<int, Time> pile_on_of(const StockedShelf& shelf, const PickStation& station) {
  std::map<int, int> given;  // By SKU.
  std::pair<int, Time> pile_on;
  for (const Order& order : station.orders) {
    int needed = 0;
    int useful = 0;
    for (const Order::Line& line : order.lines) {
      const int units = std::min(line.unreserved, shelf.units_of(line.sku));
      needed += line.unreserved;
      if (units == 0) continue;
      const int left = std::min(units, shelf.units_of(line.sku) - given[line.sku]);
      given[line.sku] += left;
      useful += left;
    }
    const bool completes = needed > 0 && useful == needed;
    pile_on.first += completes ? 1 : 0;
    pile_on.second += (completes ? 2 : 1) * kTimeForAUnit * useful;
  }
  return pile_on;
}

}  // namespace

std::optional<OrderRule::Choice> BlindOrders::choose(const Warehouse& warehouse, std::uint64_t chance) {
  std::vector<int> stations;
  for (int station = 0; station < std::ssize(warehouse.stations); ++station) {
    if (warehouse.free_slots(warehouse.stations[station]) > 0) stations.push_back(station);
  }
  auto order = warehouse.backlog.begin();
  if (take_ == Take::random) std::advance(order, chance / stations.size() % warehouse.backlog.size());
  return Choice{order->first, stations[chance % stations.size()]};
}

std::optional<OrderRule::Choice> MatchingOrders::choose(const Warehouse& warehouse,
                                                        std::uint64_t /*chance*/) {
  // The least wins. Of equal stations, that with the fewest orders.
  std::optional<std::tuple<int, Time, std::int64_t, std::size_t, int>> best;
  const auto consider = [&](const Order& order, int station, int units) {
    const std::tuple rank{-units, order.due, order.number, warehouse.stations[station].orders.size(),
                          station};
    if (!best || rank < *best) best = rank;
  };
  for (int index = 0; index < std::ssize(warehouse.stations); ++index) {
    const StockedShelf* shelf = standing_shelf(warehouse, warehouse.stations[index]);
    if (shelf == nullptr || warehouse.free_slots(warehouse.stations[index]) == 0) continue;
    for_each_wanting(warehouse, *shelf, [&](const Order& order) {
      if (covers(*shelf, order)) consider(order, index, 0);
    });
  }
  const bool has_fast_lane = best.has_value();
  for (int index = 0; !has_fast_lane && index < std::ssize(warehouse.stations); ++index) {
    const PickStation& station = warehouse.stations[index];
    if (!has_slot_to_spare(warehouse, station)) continue;
    for (const ShelfVisit& visit : station.visits) {
      for_each_wanting(warehouse, warehouse.shelves[visit.shelf], [&](const Order& order) {
        int units = 0;
        for (const Order::Line& line : order.lines) units += units_coming(warehouse, station, line);
        consider(order, index, units);
      });
    }
    if (best && std::get<0>(*best) < 0) continue;
    for (const auto& [number, order] : warehouse.backlog) consider(order, index, 0);
  }
  if (!best) return std::nullopt;
  return Choice{std::get<2>(*best), std::get<4>(*best)};
}

std::optional<int> TiedRobots::shelf_for(const Warehouse& warehouse, const PickStation& station,
                                         const Fetcher& robot, std::uint64_t chance) const {
  std::set<int> useful;
  for (const Order& order : station.orders) {
    for (const Order::Line& line : order.lines) {
      if (line.unreserved == 0) continue;
      for (const auto [shelf, units] : warehouse.holdings[line.sku]) useful.insert(shelf);
    }
  }
  std::vector<std::tuple<int, Time, Time, int>> ranks;  // The least wins.
  for (const int index : useful) {
    const StockedShelf& shelf = warehouse.shelves[index];
    const Time time = shelf.is_available ? robot.time_to_bring(shelf, station) : kForever;
    if (time == kForever) continue;
    const auto [orders, worth] = take_ == Take::pile_on ? pile_on_of(shelf, station) : std::pair<int, Time>();
    ranks.emplace_back(-orders, time - worth, time, index);
  }
  if (ranks.empty()) return std::nullopt;
  return std::get<3>(take_ == Take::random ? ranks[chance % ranks.size()] : std::ranges::min(ranks));
}

/// Robots are dealt round the stations. If they are fewer, each serves several in turn, so that no order is
/// left for good.
std::optional<ShelfRule::Choice> TiedRobots::choose(const Warehouse& warehouse, const Fetcher& robot,
                                                    std::uint64_t chance) {
  std::vector<int> open;
  for (int station = 0; station < std::ssize(warehouse.stations); ++station) {
    if (warehouse.stations[station].is_open) open.push_back(station);
  }
  if (open.empty()) return std::nullopt;
  std::vector<int> own;
  for (std::size_t index = robot.rank % open.size(); index < open.size(); index += robot.fleet)
    own.push_back(open[index]);
  last_calls_.resize(warehouse.stations.size(), -1);
  std::ranges::stable_sort(own, {}, [&](int station) { return last_calls_[station]; });
  for (const int station : own) {
    if (warehouse.stations[station].visits.size() >= kMostRobotsForAStation) continue;
    if (const auto shelf = shelf_for(warehouse, warehouse.stations[station], robot, chance)) {
      last_calls_[station] = warehouse.now;
      return Choice{*shelf, station};
    }
  }
  return std::nullopt;
}

}  // namespace kinofleet
