#include "kinofleet/sim/orders/appraisal.hpp"

#include <cmath>

#include "kinofleet/sim/orders/coverage.hpp"

namespace kinofleet {
namespace {

/// An order's weight doubles once it has waited about three times as long as the mean.
constexpr double kAgeing = 0.1;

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

void Appraisal::Sums::reset(std::size_t size) {
  by_index.resize(size);
  for (const int index : used) by_index[index] = {};
  used.clear();
}

void Appraisal::Sums::add(int index, const Worth& worth, double share) {
  Worth& sum = by_index[index];
  if (sum.units == 0) used.push_back(index);
  for (const auto part : {&Worth::units, &Worth::sure, &Worth::weight, &Worth::starts, &Worth::start_weight,
                          &Worth::slots_freed})
    sum.*part += share * worth.*part;
}

void Appraisal::look_at(const Warehouse& warehouse, bool counts_backlog) {
  warehouse_ = &warehouse;
  counts_backlog_ = counts_backlog;
  double waited = 0;
  double at_risk = 0;
  for (const auto& [number, order] : warehouse.backlog) {
    waited += to_seconds(warehouse.now - order.offered);
    at_risk += order.is_at_risk ? 1 : 0;
  }
  weight_of_risk_ =
      at_risk <= 1 ? kMostWeightOfRisk
                   : std::clamp(kBacklogsOfRisk * static_cast<double>(warehouse.backlog.size()) / at_risk,
                                kLeastWeightOfRisk, kMostWeightOfRisk);
  usual_wait_ = std::max(to_seconds(kShortTime * warehouse.pick),
                         waited / std::max(1.0, static_cast<double>(warehouse.backlog.size())));
  provided_at_.clear();
  for (const PickStation& station : warehouse.stations) {
    if (station.is_open) provide_from(station);
  }
}

/// The picker takes the orders that the called shelves cover one after the other, oldest first.
void Appraisal::provide_from(const PickStation& station) {
  std::vector<const Order*> covered;
  Time time = std::max(warehouse_->now, station.picker_free);
  for (const ShelfVisit& visit : station.visits) {
    for (const ShelfVisit::Pick& pick : visit.picks) time += station.at_pace(pick.units * warehouse_->pick);
    for_each_wanting(*warehouse_, warehouse_->shelves[visit.shelf], [&](const Order& order) {
      if (is_covered_at(*warehouse_, station, order)) covered.push_back(&order);
    });
  }
  std::ranges::sort(covered, {}, &Order::number);
  covered.erase(std::ranges::unique(covered).begin(), covered.end());
  for (const Order* order : covered) {
    Time& soonest = provided_at_.try_emplace(order, time).first->second;
    if (soonest < time) continue;
    soonest = time;
    for (const Order::Line& line : order->lines) time += station.at_pace(line.units * warehouse_->pick);
  }
}

bool Appraisal::is_provided_for(const Order& order, const PickStation& asking, Time by) const {
  const int picks = asking.visits.empty() ? kPicksWorthAFirstShelf : kPicksWorthAShelf;
  const auto found = provided_at_.find(&order);
  return found != provided_at_.end() && found->second <= by + picks * warehouse_->pick;
}

double Appraisal::wait_of(const Order& order) const {
  return to_seconds(warehouse_->now - order.offered) / usual_wait_;
}

/// An SKU that few shelves hold needs a trip of its own, while a common one will come along with others.
double Appraisal::weight_of(const Order& order, const Order::Line& line) const {
  const double urgency =
      (1 + kAgeing * wait_of(order) * wait_of(order)) * (order.is_at_risk ? weight_of_risk_ : 1);
  return urgency / std::sqrt(std::max(1.0, static_cast<double>(warehouse_->holdings[line.sku].size())));
}

void Appraisal::weigh_skus(const PickStation& station, Time soonest) {
  wanted_.reset(warehouse_->holdings.size());
  // `missing(line)` is how many of its units no shelf brings.
  const auto want = [&](const Order& order, bool is_open, auto missing) {
    const auto lines = static_cast<double>(
        std::ranges::count_if(order.lines, [&](const auto& line) { return missing(line) > 0; }));
    for (const Order::Line& line : order.lines) {
      const double units = missing(line);
      if (units <= 0) continue;
      const double weight = weight_of(order, line);
      if (is_open) {
        wanted_.add(line.sku, {units, units, weight, 0, 0, 1 / lines});
      } else {
        wanted_.add(line.sku, lines == 1 ? Worth{units, units, weight} : Worth{units, 0, 0, 1, weight});
      }
    }
  };
  for (const Order& order : station.orders)
    want(order, true, [](const auto& line) { return line.unreserved; });
  if (!counts_backlog_ || (warehouse_->free_slots(station) == 0 && station.visits.empty())) return;

  coming_.reset(warehouse_->holdings.size());
  for (const ShelfVisit& visit : station.visits) {
    for (const auto& [sku, units] : warehouse_->shelves[visit.shelf].units) coming_.add(sku, {1.0 * units});
  }
  for (const auto& [number, order] : warehouse_->backlog) {
    if (is_provided_for(order, station, soonest)) continue;
    want(order, false, [&](const auto& line) { return line.units - coming_.by_index[line.sku].units; });
  }
}

void Appraisal::weigh_shelves(const PickStation& station, Time soonest) {
  weigh_skus(station, soonest);
  spare_slots_ = warehouse_->free_slots(station) - std::min(1, warehouse_->slots - 1);
  spare_slots_ = std::max(kLeastSpareSlots, spare_slots_ / (1 + static_cast<double>(station.visits.size())));
  offers_.reset(warehouse_->shelves.size());
  for (const int sku : wanted_.used) {
    const Worth& wanted = wanted_.by_index[sku];
    for (const auto [shelf, units] : warehouse_->holdings[sku])
      offers_.add(shelf, wanted, std::min(1.0, units / wanted.units));
  }
}

/// Only as many orders can be started as there will be slots for.
double Appraisal::share_started(const Worth& worth) const {
  return worth.starts == 0 ? 0 : std::min(1.0, (spare_slots_ + worth.slots_freed) / worth.starts);
}

double Appraisal::weight_of(int shelf) const {
  const Worth& worth = offers_.by_index[shelf];
  return worth.weight + worth.slots_freed + worth.start_weight * share_started(worth);
}

double Appraisal::units_of(int shelf) const {
  const Worth& worth = offers_.by_index[shelf];
  return worth.sure + worth.starts * share_started(worth);
}

}  // namespace kinofleet
