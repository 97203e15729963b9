#include "kinofleet/sim/orders/appraisal.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <utility>

#include "kinofleet/sim/orders/station_load.hpp"

namespace kinofleet {
namespace {

/// An order's weight doubles once it has waited about three times as long as the mean.
constexpr double kAgeing = 0.1;

/// A large order does not wait while it is picked. For it, the mean counts as at least so many times its
/// work.
constexpr double kWaitForItsWork = 4;

/// Slots that a shelf may expect to find for new orders even if none is spare now.
constexpr double kLeastSpareSlots = 0.3;

/// An order at risk weighs more, the fewer there are: all of them together as much as so many backlogs,
/// within bounds. A floor that falls behind would otherwise lose its pile-on too. Fitted on `fulfilment`.
constexpr double kBacklogsOfRisk = 2;
constexpr double kLeastWeightOfRisk = 2.5;
constexpr double kMostWeightOfRisk = 20;

/// In picks: a wait this short is never long.
constexpr int kShortTime = 60;

/// Another station calls a shelf for an order only if that would get it picked this many picks sooner: the
/// first if it has shelves coming, and the second if it would be idle. Fitted on `fulfilment` with 1 to 2,000
/// SKUs.
constexpr int kPicksWorthAShelf = 24;
constexpr int kPicksWorthAFirstShelf = 8;

}  // namespace

void Appraisal::look_at(const Warehouse& warehouse, bool counts_backlog) {
  // The address differs in a copy of the simulation.
  const bool is_same = warehouse_ == &warehouse && revision_ == warehouse.revision && revision_ > 0;
  if (is_same) return;
  warehouse_ = &warehouse;
  revision_ = warehouse.revision;
  counts_backlog_ = counts_backlog;
  backlog_.clear();
  lines_.clear();
  has_line_weights_ = false;
  double waited = 0;
  double at_risk = 0;
  for (const auto& [number, order] : warehouse.backlog) {
    waited += to_seconds(warehouse.now - order.offered);
    at_risk += order.is_at_risk ? 1 : 0;
    backlog_.push_back(
        {&order, kForever, static_cast<int>(lines_.size()), static_cast<int>(order.lines.size())});
    for (const Order::Line& line : order.lines) lines_.push_back({line.sku, line.units});
  }
  weight_of_risk_ =
      at_risk <= 1 ? kMostWeightOfRisk
                   : std::clamp(kBacklogsOfRisk * static_cast<double>(warehouse.backlog.size()) / at_risk,
                                kLeastWeightOfRisk, kMostWeightOfRisk);
  usual_wait_ = std::max(to_seconds(kShortTime * warehouse.pick),
                         waited / std::max(1.0, static_cast<double>(warehouse.backlog.size())));
  overloaded_ = overloaded_stations(warehouse);
  called_.look_at(warehouse, overloaded_);
  find_provided_orders();
}

/// A picker takes the orders that the called shelves cover one after the other, oldest first.
void Appraisal::find_provided_orders() {
  std::vector<Time> picker_free;
  for (const PickStation& station : warehouse_->stations) {
    Time& time = picker_free.emplace_back(std::max(warehouse_->now, station.picker_free));
    for (const ShelfVisit& visit : station.visits) {
      for (const ShelfVisit::Pick& pick : visit.picks)
        time += station.at_pace(warehouse_->work_for(pick.units));
    }
  }
  std::vector<int> stations;
  for (Waiting& order : backlog_) {
    const std::span lines = lines_of(order);
    stations.clear();
    called_.for_each_with(lines[0].sku, lines[0].units, [&](int station) {
      const auto is_brought = [&](const WaitingLine& line) {
        return called_.units_at(station, line.sku) >= line.units;
      };
      if (std::ranges::all_of(lines.subspan(1), is_brought)) stations.push_back(station);
    });
    std::ranges::reverse(stations);
    for (const int station : stations) {
      Time& time = picker_free[station];
      if (order.provided_at < time) continue;
      order.provided_at = time;
      for (const WaitingLine& line : lines)
        time += warehouse_->stations[station].at_pace(warehouse_->work_for(line.units));
    }
  }
}

/// An order that others could pick by this time is not worth a shelf to the `asking` station.
Time Appraisal::provided_by(const PickStation& asking, Time by) const {
  const int picks = asking.visits.empty() ? kPicksWorthAFirstShelf : kPicksWorthAShelf;
  return std::min(kForever - 1, by + picks * warehouse_->pick);
}

bool Appraisal::is_provided_for(const Order& order, const PickStation& asking, Time by) const {
  const auto number_of = [](const Waiting& each) { return each.order->number; };
  return std::ranges::lower_bound(backlog_, order.number, {}, number_of)->provided_at <=
         provided_by(asking, by);
}

double Appraisal::wait_of(const Order& order) const {
  return to_seconds(warehouse_->now - order.offered) /
         std::max(usual_wait_, kWaitForItsWork * to_seconds(order.work));
}

/// An SKU that few shelves hold needs a trip of its own, while a common one will come along with others.
double Appraisal::weight_of(const Order& order, const Order::Line& line) const {
  const double urgency =
      (1 + kAgeing * wait_of(order) * wait_of(order)) * (order.is_at_risk ? weight_of_risk_ : 1);
  return urgency / std::sqrt(std::max(1.0, static_cast<double>(warehouse_->holdings[line.sku].size())));
}

void Appraisal::want(int sku, double units, double sure, const Worth& worth) {
  if (want_of_[sku] < 0) {
    want_of_[sku] = static_cast<int>(wants_.size());
    wants_.push_back({sku});
  }
  Want& sum = wants_[want_of_[sku]];
  sum.units += units;
  sum.sure += sure;
  sum.worth.add(worth);
}

void Appraisal::weigh_open_orders(const PickStation& station) {
  for (const Order& order : station.orders) {
    const auto lacking = static_cast<double>(
        std::ranges::count_if(order.lines, [](const Order::Line& line) { return line.unreserved > 0; }));
    for (const Order::Line& line : order.lines) {
      if (line.unreserved > 0)
        want(line.sku, line.unreserved, line.unreserved, {weight_of(order, line), 0, 0, 1 / lacking});
    }
  }
}

void Appraisal::weigh_backlog(int station, Time soonest) {
  if (!std::exchange(has_line_weights_, true)) {
    for (auto weighed = lines_.begin(); const Waiting& waiting : backlog_) {
      for (const Order::Line& line : waiting.order->lines)
        weighed++->weight = weight_of(*waiting.order, line);
    }
  }
  const Time provided = provided_by(warehouse_->stations[station], soonest);
  const auto missing = [&](const WaitingLine& line) {
    return line.units - called_.units_at(station, line.sku);
  };
  for (const Waiting& order : backlog_) {
    if (order.provided_at <= provided) continue;
    const std::span lines = lines_of(order);
    const bool lacks_one = lines.size() == 1 || std::ranges::count_if(lines, [&](const auto& line) {
                                                  return missing(line) > 0;
                                                }) == 1;
    for (const WaitingLine& line : lines) {
      if (const int units = missing(line); units > 0)
        want(line.sku, units, lacks_one ? units : 0,
             lacks_one ? Worth{line.weight} : Worth{0, 1, line.weight});
    }
  }
}

void Appraisal::weigh_shelves(int station, Time soonest) {
  for (const Want& old : wants_) want_of_[old.sku] = -1;
  want_of_.resize(warehouse_->holdings.size(), -1);
  wants_.clear();
  const PickStation& place = warehouse_->stations[station];
  weigh_open_orders(place);
  if (counts_backlog_ && !overloaded_[station] &&
      (warehouse_->free_slots(place) > 0 || !place.visits.empty()))
    weigh_backlog(station, soonest);

  spare_slots_ = warehouse_->free_slots(place) - std::min(1, warehouse_->slots - 1);
  spare_slots_ = std::max(kLeastSpareSlots, spare_slots_ / (1 + static_cast<double>(place.visits.size())));
  for (const int shelf : offering_) offers_[shelf] = {};
  offers_.resize(warehouse_->shelves.size());
  offering_.clear();
  for (const Want& wanted : wants_) {
    const Worth worth = wanted.worth;  // A copy, which the loop can keep in registers.
    for (const auto [shelf, units] : warehouse_->holdings[wanted.sku]) {
      if (most_weight_of(shelf) == 0) offering_.push_back(shelf);
      offers_[shelf].add(worth, std::min(1.0, units / wanted.units));
    }
  }
}

/// Only as many orders can be started as there will be slots for.
double Appraisal::share_started(const Worth& worth) const {
  return worth.starts == 0 ? 0 : std::min(1.0, (spare_slots_ + worth.slots_freed) / worth.starts);
}

double Appraisal::weight_of(int shelf) const {
  const Worth& worth = offers_[shelf];
  return worth.weight + worth.slots_freed + worth.start_weight * share_started(worth);
}

Time Appraisal::time_for_turns(int shelf) const {
  const StockedShelf& stocked = warehouse_->shelves[shelf];
  if (stocked.by_face.empty()) return 0;
  std::bitset<4> faces;
  for (const auto& [sku, units] : stocked.units) {
    if (want_of_[sku] >= 0 && wants_[want_of_[sku]].sure > 0) faces.set(stocked.face_of(sku));
  }
  return static_cast<Time>(faces.reset(stocked.face).count()) * warehouse_->turn_shelf;
}

double Appraisal::units_of(int shelf) const {
  double sure = 0;
  for (const auto& [sku, units] : warehouse_->shelves[shelf].units) {
    if (want_of_[sku] < 0) continue;
    const Want& wanted = wants_[want_of_[sku]];
    sure += std::min(1.0, units / wanted.units) * wanted.sure;
  }
  return sure + offers_[shelf].starts * share_started(offers_[shelf]);
}

}  // namespace kinofleet
