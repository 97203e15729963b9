#include "kinofleet/sim/record/bottleneck_watch.hpp"

#include <numeric>

#include "kinofleet/sim/orders/station_load.hpp"

namespace kinofleet {
namespace {

using enum WhileOrdersWait::Share;

constexpr std::array kOfOwnStation = {kPicking, kShelfStanding, kTied};

/// Counts the orders that wait at each pick station as time goes on, and after those the others.
class Waiting {
 public:
  explicit Waiting(const OrderTally& tally) : counts_(tally.pickers.size() + 1) {
    const bool were_late = std::ranges::any_of(tally.records, &OrderRecord::is_late);
    const std::size_t nowhere = tally.pickers.size();
    for (const OrderRecord& order : tally.records) {
      if (were_late && !order.is_late) continue;
      const std::size_t own = std::ranges::find(tally.pickers, order.station, &OrderTally::Picker::station) -
                              tally.pickers.begin();
      const std::size_t station = order.parts > 1 ? nowhere : own;
      changes_.insert(changes_.end(), {{order.release, nowhere, 1},
                                       {order.opened, nowhere, -1},
                                       {order.opened, station, 1},
                                       {order.finished, station, -1}});
    }
    std::ranges::sort(changes_, std::greater());
  }

  /// Times must not fall.
  std::span<const double> at(Time time) {
    for (; !changes_.empty() && std::get<0>(changes_.back()) <= time; changes_.pop_back())
      counts_[std::get<1>(changes_.back())] += std::get<2>(changes_.back());
    return counts_;
  }

 private:
  std::vector<std::tuple<Time, std::size_t, int>> changes_;  ///< The next comes last.
  std::vector<double> counts_;
};

/// None if it is at work, charging or halted.
std::optional<WhileOrdersWait::Share> loss_of(const Episode& episode, int id, const Fulfilment& orders,
                                              const Dispatcher& dispatcher) {
  const RobotState& robot = episode.robots[id];
  const Agenda& agenda = dispatcher.work()[id];
  const bool must_charge = agenda.charger() && dispatcher.has_task(id);
  if (robot.is_out() || halted_until(robot) > episode.now || must_charge) return std::nullopt;
  if (agenda.waits_for(why::kCharger)) return kWaitingForCharger;
  const auto& assignments = agenda.assignments;
  if (assignments.empty() || !assignments[0].is_task()) return kIdle;
  const bool stands_still = robot.committed.empty() || robot.committed[0].start > episode.now;
  return stands_still && orders.pick_station_of(assignments[0].trip) ? std::optional(kHeldUp) : std::nullopt;
}

}  // namespace

void BottleneckWatch::observe(const Episode& episode, const Fulfilment& orders, const Dispatcher& dispatcher,
                              const Calendar& calendar) {
  const Warehouse& warehouse = orders.warehouse();
  Sample sample{episode.now, {}, stations_.size()};
  const auto is_at_work = [&](const PickStation& station) {
    return station.is_open && station.next_break.begin > episode.now;
  };
  const auto open = static_cast<float>(std::ranges::count_if(warehouse.stations, is_at_work));
  const bool is_one_free = std::ranges::any_of(warehouse.stations, [&](const PickStation& station) {
    return is_at_work(station) && load_of(station) < slight_load(warehouse);
  });
  for (const PickStation& station : warehouse.stations) {
    auto& holds = stations_.emplace_back();
    if (!is_at_work(station)) continue;
    holds[kPicking] = station.picker_free > episode.now;
    holds[kWithWork] = holds[kPicking] || !station.orders.empty() || !station.visits.empty();
    holds[kShelfStanding] = !station.visits.empty() && station.visits[0].stands;
    holds[kSlotsFull] = warehouse.free_slots(station) <= 1 && !warehouse.backlog.empty();
    holds[kTied] = is_one_free && std::ranges::any_of(station.orders, [&](const Order& order) {
                     return !order.may_be_shared && load_of(station, order) > 2 * slight_load(warehouse);
                   });
    for (const auto share : {kWithWork, kSlotsFull, kPicking, kShelfStanding, kTied})
      sample.shares[share] += holds[share] ? 1 / open : 0;
  }
  for (const auto share : kOfOwnStation) sample.shares[share] /= std::max(1e-9F, sample.shares[kWithWork]);
  sample.shares[kBacklogEmpty] = warehouse.backlog.empty() ? 1 : 0;
  sample.shares[kOnlyShortOfStock] = warehouse.backlog.empty() && orders.orders_short_of_stock() > 0 ? 1 : 0;
  const bool is_stock_closed_off =
      sample.shares[kOnlyShortOfStock] > 0 && sample.shares[kWithWork] == 0 && orders.has_closed_off_stock();
  if (!calendar.empty() && (open == 0 || dispatcher.is_whole_fleet_away() || is_stock_closed_off)) {
    samples_.push_back({episode.now, {}, sample.first_station});
    samples_.back().shares[kHeldByCalendar] = 1;
    return;
  }
  if (sample.shares[kWithWork] == 0 && warehouse.backlog.empty() && orders.orders_short_of_stock() == 0)
    return stations_.resize(sample.first_station);
  for (int robot = 0; robot < std::ssize(episode.robots); ++robot) {
    if (calendar.off_duty(robot).covers(episode.now)) continue;
    if (const auto loss = loss_of(episode, robot, orders, dispatcher))
      sample.shares[*loss] += 1 / static_cast<float>(episode.robots.size());
  }
  samples_.push_back(sample);
}

void BottleneckWatch::repeat(Time last, Time step, std::int64_t count) {
  if (samples_.empty() || samples_.back().time != last) return;
  for (; count > 0; --count)
    samples_.push_back({samples_.back().time + step, samples_.back().shares, samples_.back().first_station});
}

WhileOrdersWait BottleneckWatch::sum_up(const OrderTally& tally, Time warm_up) const {
  WhileOrdersWait sum;
  double weights = 0;
  Waiting waiting(tally);
  for (auto [time, shares, first_station] : samples_) {
    const std::span<const double> counts = waiting.at(time);
    const double orders = std::reduce(counts.begin(), counts.end());
    if (time < warm_up || orders == 0) continue;
    for (const auto share : kOfOwnStation) {
      double own = counts.back() * shares[share];
      for (std::size_t station = 0; station + 1 < counts.size(); ++station) {
        const auto& holds = stations_[first_station + station];
        own += counts[station] * (!holds[kWithWork] ? shares[share] : holds[share] ? 1.0 : 0.0);
      }
      shares[share] = static_cast<float>(own / orders);
    }
    const double weight = tally.is_standing ? 1 : orders;
    for (std::size_t share = 0; share < shares.size(); ++share) sum.shares[share] += weight * shares[share];
    weights += weight;
    sum.samples += shares[kHeldByCalendar] > 0 ? 0 : 1;
  }
  const double held = sum.shares[kHeldByCalendar];
  sum.shares /= std::max(1.0, weights - held);
  sum.shares[kHeldByCalendar] = held / std::max(1.0, weights);
  return sum;
}

}  // namespace kinofleet
