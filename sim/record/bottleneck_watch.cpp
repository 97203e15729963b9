#include "kinofleet/sim/record/bottleneck_watch.hpp"

namespace kinofleet {
namespace {

using enum WhileOrdersWait::Share;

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
  Sample sample{episode.now, {}};
  const auto is_at_work = [&](const PickStation& station) {
    return station.is_open && station.next_break.begin > episode.now;
  };
  const auto open = static_cast<float>(std::ranges::count_if(warehouse.stations, is_at_work));
  for (const PickStation& station : warehouse.stations) {
    const auto note = [&](WhileOrdersWait::Share share, bool holds) {
      sample.shares[share] += holds ? 1 / open : 0;
    };
    if (!is_at_work(station)) continue;
    const bool is_picking = station.picker_free > episode.now;
    note(kWithWork, is_picking || !station.orders.empty() || !station.visits.empty());
    note(kPicking, is_picking);
    note(kShelfStanding, !station.visits.empty() && station.visits[0].stands);
    note(kSlotsFull, warehouse.free_slots(station) <= 1 && !warehouse.backlog.empty());
  }
  sample.shares[kBacklogEmpty] = warehouse.backlog.empty() ? 1 : 0;
  sample.shares[kOnlyShortOfStock] = warehouse.backlog.empty() && orders.orders_short_of_stock() > 0 ? 1 : 0;
  const bool is_stock_closed_off =
      sample.shares[kOnlyShortOfStock] > 0 && sample.shares[kWithWork] == 0 && orders.has_closed_off_stock();
  if (!calendar.empty() && (open == 0 || dispatcher.is_whole_fleet_away() || is_stock_closed_off)) {
    samples_.push_back({episode.now, {}});
    samples_.back().shares[kHeldByCalendar] = 1;
    return;
  }
  if (sample.shares[kWithWork] == 0 && warehouse.backlog.empty() && orders.orders_short_of_stock() == 0)
    return;
  for (int robot = 0; robot < std::ssize(episode.robots); ++robot) {
    if (calendar.off_duty(robot).covers(episode.now)) continue;
    if (const auto loss = loss_of(episode, robot, orders, dispatcher))
      sample.shares[*loss] += 1 / static_cast<float>(episode.robots.size());
  }
  samples_.push_back(sample);
}

void BottleneckWatch::repeat(Time last, Time step, std::int64_t count) {
  if (samples_.empty() || samples_.back().time != last) return;
  for (; count > 0; --count) samples_.push_back({samples_.back().time + step, samples_.back().shares});
}

WhileOrdersWait BottleneckWatch::sum_up(const OrderTally& tally, Time warm_up) const {
  WhileOrdersWait sum;
  double weights = 0;
  for (const auto& [time, shares] : samples_) {
    if (time < warm_up) continue;
    const auto weight = static_cast<double>(tally.is_standing ? 1 : tally.unfinished_at(time));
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
