// How the work went over time.

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "kinofleet/tools/views/page/bands.hpp"
#include "kinofleet/tools/views/page/chart.hpp"
#include "kinofleet/tools/views/page/sections.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostCutOffs = 16;
constexpr double kMostColumns = 48;

/// Returns a note that names them.
std::string flag_cut_offs(Chart& chart, const StoredRun& run) {
  std::set<double> times;
  for (const StoredRun::Order& order : run.orders) {
    if (order.due && *order.due <= run.duration) times.insert(*order.due);
  }
  if (times.empty() || times.size() > kMostCutOffs ||
      (!run.at("/config/orders/due").is_array() && 3 * times.size() > run.orders.size()))
    return "";
  std::vector<std::string> names;
  for (const double time : times) {
    chart.flag(time);
    names.push_back(run.moment(time, false));
  }
  return note_html(fmt::format("Orders are due at the dashed lines: {}.", listed(names)));
}

Chart chart_over_run(const StoredRun& run, double most, const std::string& unit) {
  Chart chart({0, run.duration}, {0, most}, unit);
  const auto [first, step] = run.ticks({0, run.duration});
  chart.label_x(first, step, [&](double time) { return run.moment(time, false); });
  return chart;
}

std::string orders_by_hour(const StoredRun& run) {
  struct Column {
    int released = 0;
    int finished = 0;
    int late = 0;  ///< Of those.
  };
  const double width = run.duration <= 3 * 3600
                           ? round_seconds(run.duration / 15)
                           : std::max(3600.0, round_seconds(run.duration / kMostColumns));
  std::vector<Column> columns(static_cast<std::size_t>(std::ceil(run.duration / width)));
  const auto column_at = [&](double time) -> Column& {
    return columns[static_cast<std::size_t>(
        std::clamp(time / width, 0.0, static_cast<double>(columns.size() - 1)))];
  };
  int most = 4;
  for (const StoredRun::Order& order : run.orders) {
    most = std::max(most, ++column_at(order.release).released);
    if (!order.finished) continue;
    Column& column = column_at(*order.finished - 1e-6);
    most = std::max(most, ++column.finished);
    column.late += order.is_late ? 1 : 0;
  }
  Chart chart =
      chart_over_run(run, most, width == 3600 ? "orders an hour" : "orders in " + readable_seconds(width));
  for (double from = 0; const auto [released, finished, late] : columns) {
    const double to = std::min(run.duration, from + width);
    const auto part = [&](double least, double greatest) {
      return Range{from + least * (to - from), from + greatest * (to - from)};
    };
    chart.box(part(0.14, 0.48), {0, 1.0 * released}, "turning");
    chart.box(part(0.52, 0.86), {0, 1.0 * (finished - late)}, "carried");
    chart.box(part(0.52, 0.86), {1.0 * (finished - late), 1.0 * finished}, "waiting");
    chart.strip({from, to},
                fmt::format("From {}: {} released, {} finished, {} of them late", run.moment(from, false),
                            released, finished, late),
                address_of(run, from));
    from = to;
  }
  const std::string cut_offs = flag_cut_offs(chart, run);
  std::vector<std::pair<std::string, const char*>> legend = {{"released", "turning"},
                                                             {"finished", "carried"}};
  if (run.has("/orders/late_share")) legend.emplace_back("finished late", "waiting");
  return legend_html(legend) + chart.html("Orders released and finished over the run") +
         bands_html(run, {0, run.duration}) + cut_offs +
         note_html(run.has_all_orders ? ""
                                      : "This run kept no list of its orders, so those that never got a slot "
                                        "at a station are missing here.");
}

std::string rate_over_time(const StoredRun& run) {
  const bool is_of_units = run.has("/throughput_over_time/units_per_hour");
  const double width = run.number("/throughput_over_time/bin_seconds");
  std::vector<double> rates;
  for (const Json& rate :
       run.at(is_of_units ? "/throughput_over_time/units_per_hour" : "/throughput_over_time/throughput"))
    rates.push_back(rate.get<double>() * (is_of_units ? 1 : 3600));
  if (rates.empty()) return "";
  const char* unit = is_of_units ? "units an hour" : "goals an hour";
  Chart chart = chart_over_run(run, std::ranges::max(rates), unit);
  for (double from = 0; const double rate : rates) {
    chart.box({from + 0.1 * width, from + 0.9 * width}, {0, rate}, "accent");
    chart.strip({from, from + width},
                fmt::format("From {}: {} {}", run.moment(from), readable_number(rate), unit),
                address_of(run, from));
    from += width;
  }
  return chart.html(fmt::format("The {} over the run", unit)) + bands_html(run, {0, run.duration});
}

}  // namespace

std::string address_of(const StoredRun& run, double time) {
  return run.timeline ? fmt::format("#t={:.0f}", std::floor(time)) : "";
}

std::string course_section(const StoredRun& run) {
  const std::string body = run.orders.empty() ? rate_over_time(run) : orders_by_hour(run);
  const std::string hint = run.timeline && !body.empty()
                               ? "<p class=\"note screen\">Click a column to see that time in the replay.</p>"
                               : "";
  return section_html(run.orders.empty() ? "Work over time" : "Orders in and out", body + hint);
}

}  // namespace kinofleet
