#include "kinofleet/tools/views/timeline/order_history.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

std::size_t count_until(const std::vector<double>& times, double time) {
  return std::ranges::upper_bound(times, time + 1e-9) - times.begin();
}

}  // namespace

void OrderHistory::add_goods(std::span<const TraceGoods> records, double merge) {
  std::ranges::sort(arrivals_);
  std::ranges::sort(moves_);
  for (double metres = 0; auto& move : moves_) move.second = metres += move.second;
  struct Open {
    std::map<std::string, std::int64_t> unpicked;  ///< By SKU.
    std::map<int, Point> stations;                 ///< By part.
    double last_done = 0;
  };
  std::map<std::string, Open> open;
  for (const TraceGoods& record : records) {
    if (record.kind == TraceGoods::Kind::order && !record.from) {
      for (const auto& [sku, units] : record.units) open[record.order].unpicked[sku] += units;
      courses_[record.order] = {record.order, record.station, record.release.value_or(record.time),
                                record.due};
    }
    const auto found = open.find(record.order);
    if (found == open.end() || record.kind == TraceGoods::Kind::store) continue;
    Open& order = found->second;
    Course& course = courses_[record.order];
    if (record.kind != TraceGoods::Kind::pick) {
      order.stations[record.part] = record.station;
      if (!record.from) course.station = record.station;
      continue;
    }
    const auto& [sku, units] = record.units[0];
    units_.emplace_back(record.end, units);
    order.last_done = std::max(order.last_done, record.end);
    std::vector<Pick>& picks = picks_by_station_[order.stations[record.part]];
    picks.push_back({record.time, record.end,
                     picks.empty() ? 0 : picks.back().busy_before + picks.back().end - picks.back().begin});
    const auto line = order.unpicked.find(sku);
    if (line == order.unpicked.end()) continue;
    line->second -= units;
    if (line->second > 0) continue;
    lines_.push_back(record.end);
    order.unpicked.erase(line);
    if (!order.unpicked.empty()) continue;
    const double done = order.last_done + (order.stations.size() > 1 ? merge : 0);
    completions_.push_back(
        {done, done - course.release, course.due ? std::optional(done > *course.due) : std::nullopt});
    course.finished = done;
    open.erase(found);
  }
  std::ranges::sort(units_);
  for (std::size_t sum = 0; auto& pick : units_) pick.second = sum += pick.second;
  std::ranges::sort(lines_);
  std::ranges::stable_sort(completions_, {}, &Completion::time);
}

std::size_t OrderHistory::units_until(double time) const {
  const auto next = std::ranges::upper_bound(units_, time + 1e-9, {}, &std::pair<double, std::size_t>::first);
  return next == units_.begin() ? 0 : next[-1].second;
}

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
