#include "kinofleet/tools/run/course.hpp"

#include <numeric>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/tools/run/settling.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

constexpr int kBins = Metrics::kBins;

/// On `fulfilment` the rate is within 3% of its last value once this share of the stock has been replaced.
constexpr double kEnoughTurnover = 0.5;

Time end_of_bin(const Scenario& scenario, int bin) { return scenario.duration * (bin + 1) / kBins; }

std::size_t bins_of_warm_up(const Scenario& scenario) {
  return (scenario.warm_up * kBins + scenario.duration - 1) / scenario.duration;
}

/// By bin, in units an hour.
std::vector<double> unit_rates(const OrderTally& tally, const Scenario& scenario) {
  std::vector<double> rates(kBins);
  auto first = tally.unit_ends.begin();
  for (int bin = 0; bin < kBins; ++bin) {
    const auto last = std::ranges::upper_bound(tally.unit_ends, end_of_bin(scenario, bin));
    rates[bin] =
        static_cast<double>(last - std::exchange(first, last)) * 3600 * kBins / to_seconds(scenario.duration);
  }
  return rates;
}

/// Returns whether they have. `what` they are rates of, and `count` of those there were.
bool judge_rates(Json& result, std::span<const double> rates, const char* what, std::int64_t count,
                 const Scenario& scenario) {
  if (has_settled(rates, bins_of_warm_up(scenario), count)) return true;
  const auto measured = rates.subspan(std::min<std::size_t>(bins_of_warm_up(scenario), kBins - 4));
  const auto quarter = measured.last(measured.size() / 4);
  const double late = std::reduce(quarter.begin(), quarter.end()) / static_cast<double>(quarter.size());
  const double mean = std::reduce(measured.begin(), measured.end()) / static_cast<double>(measured.size());
  // For goals the result has this figure, and more exactly.
  const double ratio =
      result.contains("orders") ? (mean > 0 ? late / mean : 0) : result["last_quarter_ratio"].get<double>();
  result["warnings"].push_back(
      fmt::format("the rate of {} has not settled: in the last quarter it is {} of the mean, so the "
                  "throughput depends on the duration",
                  what, percent(ratio)));
  return false;
}

/// Replenishment mixes the stock anew, which changes how much a shelf can give.
void warn_of_little_turnover(Json& result, const OrderTally& tally) {
  const double turnover =
      static_cast<double>(tally.stored) / std::max(1.0, static_cast<double>(tally.stock_at_start));
  result["orders"]["stock"]["turnover"] = turnover;
  if (turnover >= kEnoughTurnover || tally.measured.units() == 0) return;
  result["warnings"].push_back(fmt::format(
      "replenishment has turned over only {} of the stock, so the rate may still drift in a longer run",
      percent(turnover)));
}

}  // namespace

bool does_order_queue_grow(const OrderTally& tally, const Scenario& scenario) {
  std::vector<double> lengths(kBins);
  for (int bin = 0; bin < kBins; ++bin)
    lengths[bin] = static_cast<double>(tally.unfinished_at(end_of_bin(scenario, bin)));
  return !tally.is_standing && does_queue_grow(lengths, bins_of_warm_up(scenario), std::ssize(tally.records));
}

void add_course(Json& result, const Metrics& metrics, const Scenario& scenario) {
  const double bin_seconds = metrics.seconds() / kBins;
  std::vector<double> rates;
  rates.reserve(kBins);
  for (const auto goals : metrics.goals_by_bin) rates.push_back(static_cast<double>(goals) / bin_seconds);
  result["throughput_over_time"] = {{"bin_seconds", bin_seconds}, {"throughput", rates}};
  const std::optional<OrderTally>& orders = metrics.orders;
  if (orders) result["throughput_over_time"]["units_per_hour"] = rates = unit_rates(*orders, scenario);

  if (scenario.replays_a_day()) return;
  // A list that is done has no steady rate to look for.
  if (orders ? orders->is_listed && orders->unfinished_at(scenario.duration) == 0
             : !scenario.tasks.is_endless && metrics.has_run_out_of_work)
    return;
  const bool has_work =
      orders ? orders->unfinished_at(scenario.duration) > 0 : !metrics.unfinished_task_ages.empty();
  if (metrics.goals == 0 && has_work && !metrics.is_any_robot_at_work) {
    result["settled"] = false;
    result["warnings"].push_back(
        "no goal was reached: there was work, but the assigner or the rules gave none to any robot");
    return;
  }
  bool is_settled = judge_rates(result, rates, orders ? "units" : "goals",
                                orders ? orders->units() : metrics.goals, scenario);
  if (orders && does_order_queue_grow(*orders, scenario)) {
    is_settled = false;
    result["warnings"].push_back(
        fmt::format("the queue of orders grows: {} were unfinished halfway, and {} at the end, so order "
                    "times depend on the duration",
                    orders->unfinished_at(scenario.duration / 2), orders->unfinished_at(scenario.duration)));
  }
  if (orders && scenario.goods()->replenishes) warn_of_little_turnover(result, *orders);
  result["settled"] = is_settled;
  if (is_settled) result["suggested_warm_up"] = static_cast<double>(spans_to_leave_out(rates)) * bin_seconds;
}

}  // namespace kinofleet
