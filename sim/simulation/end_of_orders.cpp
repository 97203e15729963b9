#include "kinofleet/sim/simulation/end_of_orders.hpp"

namespace kinofleet {
namespace {

/// Generous factors on the times that make up a trip, as giving up too soon would cut a day short.
constexpr int kCrossings = 20;  ///< Of the floor, at a crawl.
constexpr int kEpisodes = 10;
constexpr int kStands = 10;  ///< To lift and lower a shelf, and to store a bundle.

/// Longer than any trip, with a whole charge before it.
Time longest_lull(const Scenario& scenario) {
  const Grid& grid = scenario.world->grid();
  const OrderSetup& orders = *scenario.orders();
  const Time standing = from_seconds(orders.attach.mean + orders.detach.mean) + orders.goods.store;
  return kHour + kCrossings * scenario.world->time_at_a_crawl(0, grid.size() - 1) +
         kEpisodes * scenario.time_to_next_episode(scenario.planning_latency) +
         (scenario.delays.rate > 0 ? 2 * scenario.delays.longest : 0) + kStands * standing +
         (scenario.power ? scenario.power->longest_charge(false) : 0);
}

}  // namespace

EndOfOrders end_of_orders(const Scenario& scenario, Fulfilment& orders) {
  // Some time must be left to measure.
  const Time earliest = scenario.warm_up + scenario.period;
  if (orders.has_run_dry()) return {std::max(earliest, orders.last_activity())};
  Time from = std::max(earliest, orders.last_activity());
  for (const Halt& halt : scenario.delays.scripted) {
    if (halt.duration < kForever) from = std::max(from, halt.at + halt.duration);
  }
  return {scenario.calendar().all_have_opened(from) + longest_lull(scenario), true};
}

}  // namespace kinofleet
