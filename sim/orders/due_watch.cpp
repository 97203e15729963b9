#include "kinofleet/sim/orders/due_watch.hpp"

#include <algorithm>
#include <utility>

#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {
namespace {

// The constants of this file were fitted on `fulfilment`, with generated orders and cut-offs.

/// Reviews are further apart once there are thousands of orders, so that their cost stays in bounds.
constexpr Time kReviewInterval = 10 * kSecond;
constexpr Time kOrdersForAnInterval = 2000;

/// The efficiency is taken to be this at first, with the weight of so many seconds of a picker. Its memory is
/// in seconds too.
constexpr double kFirstEfficiency = 0.6;
constexpr double kWeightOfFirst = 300;
constexpr double kMemory = 1800;

/// Work is taken to last this many times as long as the efficiency says.
constexpr double kMargin = 1.2;

/// An order must be begun this long before it is due, for its slot and its shelves: in trips, and in picks.
constexpr double kTripsAhead = 2;
constexpr double kPicksAhead = 20;

}  // namespace

DueWatch::DueWatch(Store& store)
    : warehouse_(store.warehouse),
      times_(store.setup.goods.times),
      calendar_(*store.rules.calendar),
      own_(store.due_watch) {}

DueWatch::Capacity DueWatch::capacity_in(Interval span) const {
  Capacity capacity;
  for (const PickStation& station : warehouse_.stations) {
    if (station.inwards == nullptr) continue;
    const double own = station.pace * to_seconds(calendar_.breaks_of(station.cell).open_time(span));
    capacity = {capacity.all + own, std::max(capacity.best_station, own)};
  }
  return capacity;
}

double DueWatch::work_left(const Order& order) const {
  return order.open_lines == 0 ? 0 : to_seconds(order.work + times_.mean_for(0, 0, 1));
}

void DueWatch::learn_efficiency(Time picker_time, bool has_work) {
  const Interval span{std::exchange(own_.last_review, warehouse_.now), warehouse_.now};
  const Time used = picker_time - std::exchange(own_.picker_time, picker_time);
  if (!std::exchange(own_.had_work, has_work) || !has_work) return;
  double offered = 0;
  for (const PickStation& station : warehouse_.stations)
    offered += station.inwards == nullptr ? 0 : to_seconds(calendar_.breaks_of(station.cell).open_time(span));
  const double kept = kMemory / (kMemory + offered / static_cast<double>(warehouse_.stations.size()));
  own_.used = own_.used * kept + to_seconds(used);
  own_.offered = own_.offered * kept + offered;
}

std::vector<const Order*> DueWatch::review(std::vector<Order*> orders, Time picker_time) {
  const Time now = warehouse_.now;
  // With no order or no picker there is no wait for the next, so that it does not matter if the floor sleeps.
  const bool is_any_open = std::ranges::any_of(warehouse_.stations, &PickStation::is_open);
  own_.next_review = now + (orders.empty() || !is_any_open
                                ? 0
                                : kReviewInterval * (1 + std::ssize(orders) / kOrdersForAnInterval));
  // A floor with little to do shows nothing of what it can.
  learn_efficiency(picker_time, is_any_open && warehouse_.backlog.size() >= warehouse_.stations.size());
  std::ranges::sort(orders, {}, [](const Order* order) { return std::pair(order->due, order->number); });

  const double efficiency = std::clamp(
      (own_.used + kFirstEfficiency * kWeightOfFirst) / (own_.offered + kWeightOfFirst), 0.05, 1.0);
  const double lead = kTripsAhead * to_seconds(calendar_.notice) + kPicksAhead * to_seconds(warehouse_.pick);
  // Once the work that is due by some time is too much, all of it is at risk. A long order may be so alone.
  std::size_t at_risk = 0;
  std::vector<bool> is_too_long(orders.size());
  double work = 0;
  Capacity capacity;
  Time counted_until = now;
  for (std::size_t index = 0; index < orders.size(); ++index) {
    Order& order = *orders[index];
    if (order.due > counted_until) capacity = capacity_in({now, counted_until = order.due});
    const double own = work_left(order);
    work += own;
    // So far, whether it can be on time.
    order.is_at_risk = own > 0 && own < (order.may_be_shared ? capacity.all : capacity.best_station);
    if (!order.is_at_risk) continue;
    const auto is_too_much = [&](double seconds) {
      return lead + seconds * kMargin / efficiency > capacity.best_station;
    };
    if (is_too_much(work * capacity.best_station / capacity.all)) at_risk = index + 1;
    is_too_long[index] = is_too_much(own);
  }
  std::vector<const Order*> found;
  for (std::size_t index = 0; Order * order : orders) {
    order->is_at_risk = (index < at_risk || is_too_long[index]) && order->is_at_risk;
    ++index;
    if (order->is_at_risk) found.push_back(order);
  }
  return found;
}

}  // namespace kinofleet
