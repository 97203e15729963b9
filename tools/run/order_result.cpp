#include "kinofleet/tools/run/order_result.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/tools/run/distribution.hpp"

namespace kinofleet {
namespace {

/// Pickers that are this busy are the limit: no fleet could add more than a ninth.
constexpr double kBusyPickers = 0.9;

/// Robots that lack a task for this share of the time are not the limit.
constexpr double kIdleRobots = 0.25;

/// The same, if they stand waiting with one: more of them would only queue.
constexpr double kWaitingRobots = 0.5;

/// Robots that wait for a charger for this share of the time would do more with another.
constexpr double kShortOfChargers = 0.1;

Json ratio_or_null(double part, std::int64_t whole) {
  return whole == 0 ? Json() : Json(part / static_cast<double>(whole));
}

const char* limit_of(const Json& result, const OrderTally& tally, double busy) {
  if (busy >= kBusyPickers) return "pickers";
  if (result.contains("battery") && result["battery"]["waiting_share"] >= kShortOfChargers) return "chargers";
  const double idle = result["idle_share"];
  if (idle >= kIdleRobots && tally.queued == 0) return tally.waiting_for_stock > 0 ? "stock" : "orders";
  if (result["time_shares"]["waiting"].get<double>() - idle >= kWaitingRobots) return "traffic";
  return idle >= kIdleRobots ? "shelves" : "robots";
}

std::string explain_limit(const std::string& limit) {
  if (limit == "pickers") return "the pickers: more robots would add little";
  if (limit == "robots") return "the robots: pickers wait for shelves";
  if (limit == "chargers") return "the chargers: robots queue for them";
  if (limit == "traffic") return "traffic: pickers wait for shelves, and robots for each other";
  if (limit == "shelves") return "the shelves: robots are idle, as the rules call no more";
  return fmt::format("neither robots nor pickers: both wait for {}", limit);
}

}  // namespace

void add_orders(Json& result, const Metrics& metrics, const Scenario& scenario) {
  if (!metrics.orders) return;
  const OrderTally& tally = *metrics.orders;
  const PickingTally& measured = tally.measured;
  const double duration = metrics.measured().seconds();
  const auto per_hour = [&](std::int64_t count) { return static_cast<double>(count) * 3600 / duration; };
  const auto pickers = static_cast<double>(tally.pickers.size());
  const std::int64_t units = measured.units();
  const std::int64_t late = measured.late + tally.overdue;
  double busy = 0;
  for (std::size_t index = 0; const Station& station : scenario.tasks.stations) {
    Json& entry = result["stations"][index++];
    entry["kind"] = station.replenishes ? "replenishment" : "pick";
    const auto picker = std::ranges::find(tally.pickers, station.cell, &OrderTally::Picker::station);
    if (picker == tally.pickers.end()) continue;
    entry["units"] = picker->units;
    const double share = to_seconds(measured.pickers[picker - tally.pickers.begin()].busy) / duration;
    entry["picker_busy"] = share;
    busy += share / pickers;
  }
  result["orders"] = {
      {"completed", tally.order_times.size()},
      {"lines", tally.lines},
      {"units", tally.units()},
      {"orders_per_hour", per_hour(std::ssize(measured.order_times))},
      {"lines_per_hour", per_hour(measured.lines)},
      {"units_per_hour", per_hour(units)},
      {"ceiling", pickers * 3600 / to_seconds(scenario.goods()->pick)},
      {"picker_busy", busy},
      {"limit", limit_of(result, tally, busy)},
      {"pile_on",
       measured.arrivals == 0 ? Json(0) : ratio_or_null(static_cast<double>(units), measured.arrivals)},
      {"metres_per_unit",
       ratio_or_null(metrics.measured().cells_driven * scenario.world->cell_size(), units)},
      {"order_seconds", distribution_of_times(measured.order_times)},
      {"late_share", ratio_or_null(static_cast<double>(late), late + measured.on_time)},
      {"open", tally.open},
      {"queued", tally.queued},
      {"waiting_for_stock", tally.waiting_for_stock},
      {"released_after_end", tally.released_after_end},
      {"stock",
       {{"start", tally.stock_at_start},
        {"stored", tally.stored},
        {"taken", tally.taken},
        {"lost", tally.lost},
        {"end", tally.stock_at_end}}}};
  result["orders"]["moved"] = tally.moved;
  for (const auto& [cell, time] : tally.closed_at) {
    result["warnings"].push_back(fmt::format(
        "the station at {} did no work from {:.0f} s on, as robots that are out for good cut it off",
        scenario.world->grid().name(cell), to_seconds(time)));
  }
  if (tally.lost > 0) {
    result["warnings"].push_back(fmt::format(
        "{} units of stock are out of reach because of robots that are out for good", tally.lost));
  }
}

std::string orders_summary(const Json& result) {
  if (!result.contains("orders")) return "";
  const Json& orders = result["orders"];
  const auto number = [&](const char* pointer) {
    return orders.at(Json::json_pointer(pointer)).get<double>();
  };
  std::string text =
      fmt::format("  units       {:.0f} an hour, of the stations' ceiling of {:.0f}; pile-on {:.2f}",
                  number("/units_per_hour"), number("/ceiling"), number("/pile_on"));
  if (!orders["metres_per_unit"].is_null())
    text += fmt::format(", {:.1f} m a unit", number("/metres_per_unit"));
  text += fmt::format("\n  orders      {:.0f}, or {:.0f} an hour with {:.0f} lines", number("/completed"),
                      number("/orders_per_hour"), number("/lines_per_hour"));
  if (!orders["order_seconds"].is_null()) {
    text += fmt::format("; half within {:.0f} s, 95% within {:.0f} s", number("/order_seconds/p50"),
                        number("/order_seconds/p95"));
  }
  if (!orders["late_share"].is_null()) text += fmt::format("; {:.0f}% late", 100 * number("/late_share"));
  text += fmt::format("\n  unfinished  {:.0f} open, {:.0f} queued, {:.0f} waiting for stock\n",
                      number("/open"), number("/queued"), number("/waiting_for_stock"));
  double least = 1;
  double most = 0;
  for (const Json& station : result["stations"]) {
    least = std::min(least, station.value("picker_busy", least));
    most = std::max(most, station.value("picker_busy", most));
  }
  return text + fmt::format("  pickers     {:.0f}% busy, from {:.0f}% to {:.0f}%\n  the limit   is {}\n",
                            100 * number("/picker_busy"), 100 * least, 100 * most,
                            explain_limit(orders["limit"]));
}

}  // namespace kinofleet
