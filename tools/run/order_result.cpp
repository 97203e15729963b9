#include "kinofleet/tools/run/order_result.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/tools/run/course.hpp"
#include "kinofleet/tools/run/day_result.hpp"
#include "kinofleet/tools/run/distribution.hpp"
#include "kinofleet/tools/run/order_limit.hpp"

namespace kinofleet {
namespace {

Json ratio_or_null(double part, std::int64_t whole) {
  return whole == 0 ? Json() : Json(part / static_cast<double>(whole));
}

/// The name of the busiest pick station, if it has had work that the others could not share. Otherwise null.
Json station_that_works_alone(const Json& stations, const WhileOrdersWait& seen) {
  const Json* busiest = nullptr;
  double least = 1;
  for (const Json& station : stations) {
    if (!station.contains("picker_busy")) continue;
    least = std::min(least, station["picker_busy"].get<double>());
    if (busiest == nullptr || station["picker_busy"] > (*busiest)["picker_busy"]) busiest = &station;
  }
  const bool is_alone = seen[WhileOrdersWait::kWithWork] < 0.8 &&
                        seen[WhileOrdersWait::kBacklogEmpty] > 0.5 &&
                        2 * least < (*busiest)["picker_busy"].get<double>();
  return is_alone ? (*busiest)["name"] : Json();
}

/// The mean number of unfinished orders in the last quarter of the run, less that in its second quarter.
double growth_of_queue(const OrderTally& tally, Time duration) {
  const auto mean_in = [&](Time from, Time until) {
    double seconds = 0;
    for (const OrderRecord& order : tally.records)
      seconds +=
          to_seconds(std::max<Time>(0, std::min(order.finished, until) - std::max(order.release, from)));
    return seconds / to_seconds(std::max<Time>(1, until - from));
  };
  return mean_in(duration - duration / 4, duration) - mean_in(duration / 4, duration / 2);
}

/// Of all orders together. Unfinished ones count until the end.
double seconds_late(const OrderTally& tally, Time duration) {
  double seconds = 0;
  for (const OrderRecord& order : tally.records)
    seconds += to_seconds(std::max<Time>(0, std::min(order.finished, duration) - order.due));
  return seconds;
}

Json oldest_unfinished(const OrderTally& tally, Time duration) {
  const auto oldest = std::ranges::find(tally.records, kForever, &OrderRecord::finished);
  return oldest == tally.records.end() ? Json() : Json(to_seconds(duration - oldest->release));
}

}  // namespace

void add_orders(Json& result, const Metrics& metrics, const Scenario& scenario) {
  if (!metrics.orders) return;
  const OrderTally& tally = *metrics.orders;
  const PickingTally& measured = tally.measured;
  const double duration = metrics.measured().seconds();
  const auto per_hour = [&](std::int64_t count) { return static_cast<double>(count) * 3600 / duration; };
  const std::int64_t units = measured.units();
  const std::int64_t late = measured.late + tally.overdue;
  double busy = 0;
  double open = 0;
  double paces = 0;  // Each by its share of the time.
  for (std::size_t index = 0; const Station& station : scenario.tasks.stations) {
    Json& entry = result["stations"][index++];
    entry["kind"] = station.replenishes ? "replenishment" : "pick";
    const auto picker = std::ranges::find(tally.pickers, station.cell, &OrderTally::Picker::station);
    if (picker == tally.pickers.end()) continue;
    entry["units"] = picker->units;
    const OrderTally::Picker& own = measured.pickers[picker - tally.pickers.begin()];
    const double own_open = entry["open_seconds"];
    entry["picker_busy"] = own_open > 0 ? to_seconds(own.busy - own.overtime) / own_open : 0;
    entry["picker_seconds"] = to_seconds(picker->busy);
    paces += station.pace * own_open / duration;
    busy += to_seconds(own.busy - own.overtime);
    open += own_open;
  }
  const std::string limit = limit_of(metrics, scenario, does_order_queue_grow(tally, scenario));
  result["orders"] = {
      {"completed", tally.order_times.size()},
      {"lines", tally.lines},
      {"units", tally.units()},
      {"orders_per_hour", per_hour(std::ssize(measured.order_times))},
      {"lines_per_hour", per_hour(measured.lines)},
      {"units_per_hour", per_hour(units)},
      {"ceiling", paces * scenario.goods()->units_per_pick * 3600 / scenario.goods()->times.pick.mean},
      {"picker_busy", open > 0 ? busy / open : 0},
      {"picker_busy_while_orders_wait", metrics.while_orders_wait[WhileOrdersWait::kPicking]},
      {"limit", limit},
      {"limit_station",
       (limit == "pickers" || limit == "large_orders") && scenario.calendar().stations.empty()
           ? station_that_works_alone(result["stations"], metrics.while_orders_wait)
           : Json()},
      {"pile_on", units == 0 ? Json(0) : ratio_or_null(static_cast<double>(units), measured.arrivals)},
      {"metres_per_unit", ratio_or_null(metrics.measured().metres_driven, units)},
      {"order_seconds", distribution_of_times(measured.order_times)},
      {"last_completed", tally.completions.empty() ? Json() : Json(to_seconds(tally.completions.back()))},
      {"late", tally.late + tally.overdue},
      {"seconds_late", seconds_late(tally, scenario.duration)},
      {"gave_up", metrics.has_given_up},
      {"late_share", ratio_or_null(static_cast<double>(late), late + measured.on_time)},
      {"decided", late + measured.on_time},
      {"unfinished", tally.open + tally.queued + tally.waiting_for_stock},
      {"overdue", tally.overdue},
      {"oldest_unfinished", oldest_unfinished(tally, scenario.duration)},
      {"queue_growth", growth_of_queue(tally, scenario.duration)},
      {"open", tally.open},
      {"queued", tally.queued},
      {"waiting_for_stock", tally.waiting_for_stock},
      {"released_after_end", tally.released_after_end},
      {"moved", tally.moved},
      {"shared",
       std::ranges::count_if(tally.records, [](const OrderRecord& order) { return order.parts > 1; })},
      {"stock",
       {{"start", tally.stock_at_start},
        {"stored", tally.stored},
        {"taken", tally.taken},
        {"lost", tally.lost},
        {"end", tally.stock_at_end}}}};

  add_day(result, metrics, scenario);
  for (const auto& [cell, time] : tally.closed_at) {
    result["warnings"].push_back(
        fmt::format("the station at {} did no work from {} on, as robots that are out for good cut it off",
                    scenario.world->grid().name(cell), name_of_time(scenario.clock, time)));
  }
  if (tally.lost > 0) {
    result["warnings"].push_back(fmt::format(
        "{} units of stock are out of reach because of robots that are out for good", tally.lost));
  }
}

}  // namespace kinofleet
