#include "kinofleet/tools/views/timeline/order_history.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

std::size_t count_until(const std::vector<double>& times, double time) {
  return std::ranges::upper_bound(times, time + 1e-9) - times.begin();
}

}  // namespace

void OrderHistory::add_goods(std::span<const TraceGoods> records) {
  std::ranges::sort(arrivals_);
  std::ranges::sort(moves_);
  for (double metres = 0; auto& move : moves_) move.second = metres += move.second;
  std::map<std::string, TraceGoods> open;  // Their units are those still to pick.
  for (const TraceGoods& record : records) {
    if (record.kind == TraceGoods::Kind::order) {
      open[record.order] = record;
      courses_[record.order] = {record.order, record.station, record.release.value_or(record.time),
                                record.due};
    }
    const auto found = open.find(record.order);
    if (found == open.end()) continue;
    TraceGoods& order = found->second;
    if (record.kind == TraceGoods::Kind::move_order)
      courses_[record.order].station = order.station = record.station;
    if (record.kind != TraceGoods::Kind::pick) continue;
    const double done = units_.emplace_back(record.end);
    std::vector<Pick>& picks = picks_by_station_[order.station];
    picks.push_back({record.time, done,
                     picks.empty() ? 0 : picks.back().busy_before + picks.back().end - picks.back().begin});
    const auto line =
        std::ranges::find(order.units, record.units[0].first, &std::pair<std::string, int>::first);
    if (line == order.units.end() || --line->second > 0) continue;
    lines_.push_back(done);
    order.units.erase(line);
    if (!order.units.empty()) continue;
    completions_.push_back({done, done - order.release.value_or(order.time),
                            order.due ? std::optional(done > *order.due) : std::nullopt});
    courses_[record.order].finished = done;
    open.erase(found);
  }
  std::ranges::sort(units_);
  std::ranges::sort(lines_);
  std::ranges::stable_sort(completions_, {}, &Completion::time);
}

std::size_t OrderHistory::units_until(double time) const { return count_until(units_, time); }

OrderHistory::Figures OrderHistory::until(double time) const {
  Figures figures{units_until(time), count_until(lines_, time)};
  const std::size_t arrivals = std::max<std::size_t>(1, count_until(arrivals_, time));
  figures.pile_on = static_cast<double>(figures.units) / static_cast<double>(arrivals);
  const auto move = std::ranges::upper_bound(moves_, time, {}, &std::pair<double, double>::first);
  if (move != moves_.begin()) figures.metres = move[-1].second;
  std::vector<double> seconds;
  double with_due = 0;
  double late = 0;
  for (const Completion& order : completions_) {
    if (order.time > time + 1e-9) break;
    seconds.push_back(order.seconds);
    with_due += order.is_late ? 1 : 0;
    late += order.is_late.value_or(false) ? 1 : 0;
  }
  figures.orders = seconds.size();
  if (with_due > 0) figures.late_share = late / with_due;
  if (seconds.empty()) return figures;
  const auto median = seconds.begin() + (std::ssize(seconds) - 1) / 2;
  std::ranges::nth_element(seconds, median);
  figures.median_order_time = *median;
  return figures;
}

double OrderHistory::picker_seconds(Point station, double time) const {
  const auto picks = picks_by_station_.find(station);
  if (picks == picks_by_station_.end() || time <= picks->second[0].begin) return 0;
  const Pick& last = std::ranges::upper_bound(picks->second, time, {}, &Pick::begin)[-1];
  return last.busy_before + std::min(time, last.end) - last.begin;
}

}  // namespace kinofleet
