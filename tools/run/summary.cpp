#include "kinofleet/tools/run/summary.hpp"

#include <cmath>
#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/tools/run/left_out.hpp"
#include "kinofleet/tools/run/wait_words.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

double number(const Json& object, const char* pointer) { return object.at(Json::json_pointer(pointer)); }

std::string percentiles(const Json& seconds) {
  if (seconds.is_null()) return "";
  return fmt::format("; half within {:.0f} s, 95% within {:.0f} s", number(seconds, "/p50"),
                     number(seconds, "/p95"));
}

/// The date is left out if it is that of the start.
std::string by_clock(const Json& result, const std::string& stamp) {
  const std::string start = result["clock"]["start"];
  const std::size_t time_at = start.find(' ') + 1;
  return stamp.substr(stamp.starts_with(start.substr(0, time_at)) ? time_at : 0);
}

std::string last_completion(const Json& result) {
  const Json& orders = result["orders"];
  return result.contains("clock") ? by_clock(result, orders["last_completed_clock"])
                                  : fmt::format("{:.0f} s", number(orders, "/last_completed"));
}

std::string orders_summary(const Json& result) {
  const Json& orders = result["orders"];
  std::string text = fmt::format("  units       {:.0f} an hour, of the stations' ceiling of {:.0f}",
                                 number(orders, "/units_per_hour"), number(orders, "/ceiling"));
  if (!orders["pile_on"].is_null()) text += fmt::format("; pile-on {:.2f}", number(orders, "/pile_on"));
  if (!orders["metres_per_unit"].is_null())
    text += fmt::format(", {:.1f} m a unit", number(orders, "/metres_per_unit"));
  text += fmt::format("\n  orders      {:.0f}, or {:.0f} an hour with {:.0f} lines{}",
                      number(orders, "/completed"), number(orders, "/orders_per_hour"),
                      number(orders, "/lines_per_hour"), percentiles(orders["order_seconds"]));
  if (!orders["late_share"].is_null())
    text += fmt::format("; {:.0f} late, or {}{}", number(orders, "/late"), percent(orders["late_share"]),
                        result["config"].value("warm_up", 0.0) > 0 ? " after the warm-up" : "");
  const bool is_done = orders["unfinished"] == 0 && orders["completed"] > 0;
  text += is_done ? fmt::format("\n  unfinished  none; the last order ended at {}\n", last_completion(result))
                  : fmt::format("\n  unfinished  {:.0f} open, {:.0f} queued, {:.0f} waiting for stock\n",
                                number(orders, "/open"), number(orders, "/queued"),
                                number(orders, "/waiting_for_stock"));
  double least = 1;
  double most = 0;
  for (const Json& station : result["stations"]) {
    least = std::min(least, station.value("picker_busy", least));
    most = std::max(most, station.value("picker_busy", most));
  }
  text += fmt::format("  pickers     {} busy, from {} to {}", percent(orders["picker_busy"]), percent(least),
                      percent(most));
  if (const double busy = orders["picker_busy_while_orders_wait"];
      busy > number(orders, "/picker_busy") + 0.05)
    text += fmt::format("; {} while orders waited", percent(busy));
  const bool was_limit = is_done && orders["limit"] != "orders";
  return text + fmt::format("\n  the limit   {} {}\n",
                            orders["late"] > 0 ? "for the late orders was"
                            : was_limit        ? "while orders waited was"
                                               : "is",
                            explain_limit(orders));
}

std::string battery_summary(const Json& result) {
  const Json& battery = result["battery"];
  std::string text = fmt::format(
      "  batteries   {} of the time charging, {} waiting for a charger; the lowest at {}\n  energy      "
      "{:.0f} Wh",
      percent(battery["charging_share"], 1), percent(battery["waiting_share"], 1), percent(battery["lowest"]),
      number(battery, "/watt_hours"));
  const std::string each = result.contains("orders") ? "unit" : "task";
  if (const Json& energy = battery["watt_hours_per_" + each]; !energy.is_null())
    text += fmt::format(", {:.2f} a {}", energy.get<double>(), each);
  double use = 0;
  for (const Json& charger : battery["chargers"]) use += charger["utilisation"].get<double>();
  if (!battery["chargers"].empty())
    text +=
        fmt::format("; chargers {} in use", percent(use / static_cast<double>(battery["chargers"].size())));
  if (battery["chargers_keep_up"] == false)
    text += fmt::format(
        "\n              the robots live on their starting charge; the chargers can sustain about {} of this "
        "work",
        percent(battery["sustainable_share"]));
  return text + '\n';
}

/// Stations with no share of the work are left out.
std::string stations_summary(const Json& stations) {
  std::vector<const Json*> working;
  double busy = 0;
  for (const Json& station : stations) {
    if (station["share"] > 0) working.push_back(&station);
    busy += station["utilisation"].get<double>();
  }
  if (working.empty()) return "";
  const Json& busiest =
      *std::ranges::max(working, {}, [](const Json* station) { return (*station)["utilisation"]; });
  return fmt::format("  stations    {} busy; the busiest, {}, {} with a queue of {:.1f} robots\n",
                     percent(busy / static_cast<double>(working.size())), on_one_line(busiest["name"]),
                     percent(busiest["utilisation"]), number(busiest, "/mean_queue"));
}

std::string warm_up_summary(const Json& result) {
  const double given = result["config"].value("warm_up", 0.0);
  const double suggested = result.value("suggested_warm_up", 0.0);
  std::vector<std::string> parts;
  if (given > 0) parts.push_back(fmt::format("rates and shares leave out the first {:.10g} s", given));
  if (suggested > given)
    parts.push_back(fmt::format("the start is over by {0:.6g} s, so try --set warm_up={0:.6g}", suggested));
  return parts.empty() ? "" : fmt::format("  warm-up     {}\n", fmt::join(parts, "; "));
}

std::string tasks_summary(const Json& result) {
  std::string text =
      fmt::format("  tasks       {:.0f}, or {:.0f} an hour{}", number(result, "/tasks_completed"),
                  number(result, "/tasks_per_hour"), percentiles(result["task_seconds"]));
  const Json& tasks = result["config"]["tasks"];
  if (tasks["kind"] == "file" && tasks["repeat"] == false && !result["task_seconds"].is_null())
    text += fmt::format("; at most {:.0f} s from release", number(result, "/task_seconds_from_release/max"));
  return text + '\n';
}

std::string robots_summary(const Json& result) {
  const Json& shares = result["time_shares"];
  std::string text =
      fmt::format("  robots      {} driving, {} turning, {} waiting, {} at goals", percent(shares["driving"]),
                  percent(shares["turning"]), percent(shares["waiting"]), percent(shares["at_goals"]));
  for (const char* part : {"halted", "charging"}) {
    if (shares[part] > 0) text += fmt::format(", {} {}", percent(shares[part]), part);
  }
  for (const char* title = "kinds"; const Json& kind : result.value("kinds", Json::array())) {
    text += fmt::format("\n  {:12}{}: {} robots, {} goals; {} driving, {} waiting", std::exchange(title, ""),
                        on_one_line(kind["name"]), kind["count"].dump(), kind["goals"].dump(),
                        percent(kind["time_shares"]["driving"]), percent(kind["time_shares"]["waiting"]));
  }
  const double off_duty = result.value(Json::json_pointer("/calendar/off_duty_share"), 0.0);
  if (off_duty > 0)
    text += fmt::format("\n  idle        {} of their time was without a task, and {} off duty",
                        percent(result["idle_share"]), percent(off_duty));
  else if (result["idle_share"] >= 0.005)
    text +=
        fmt::format("\n  idle        {} of their time was waiting for a task", percent(result["idle_share"]));
  std::vector<std::string> reasons;
  for (const auto& [words, share] : shares_of_waiting(result)) {
    if (share >= 0.005) reasons.push_back(fmt::format("{} {}", percent(share), on_one_line(words)));
  }
  if (!reasons.empty()) text += fmt::format("\n  waiting     {}", fmt::join(reasons, ", "));
  return text + '\n';
}

}  // namespace

std::string explain_limit(const Json& orders) {
  if (orders.value("limit_change", "") == "faster robots") return "the robots: faster ones would do most";
  if (orders.value("limit_change", "") == "faster chargers") return "the chargers: faster ones would do most";
  if (orders.value("limit_station", Json()).is_string()) {
    return fmt::format("the picker at {}: an order is tied to one station, so the others cannot help{}",
                       on_one_line(orders["limit_station"]),
                       orders.value("limit", "") == "large_orders" ? "; orders.split would do most" : "");
  }
  const std::map<std::string, const char*> explanations = {
      {"pickers", "the pickers: faster picking would do most"},
      {"robots", "the robots: pickers wait for shelves, and more robots would do most"},
      {"chargers", "the chargers: robots queue for them, and more would do most"},
      {"shelves", "the shelves that the rules call: the slots are full, and more slots would do most"},
      {"large_orders", "the large orders: each is tied to one picker, and orders.split would do most"},
      {"stock", "the stock: orders wait for units that no shelf in reach has"},
      {"orders", "the orders: the warehouse keeps up, and would do more if more came"},
      {"calendar", "the calendar: orders mostly wait for stations, areas or robots that are out of use"},
      {"traffic", "traffic: robots wait for each other, and more would add next to nothing"},
      {"unclear", "unclear from this run"}};
  const auto found = explanations.find(orders.value("limit", ""));
  return found != explanations.end() ? found->second : explanations.at("unclear");
}

std::string run_summary(const Json& result) {
  const auto figure = [&](const char* pointer) { return number(result, pointer); };
  const std::string hours = result.contains("clock")
                                ? fmt::format(" from {} to {}", result["clock"]["start"].get<std::string>(),
                                              by_clock(result, result["clock"]["end"]))
                                : "";
  const std::string left_out = left_out_of_run(result);
  std::string text = fmt::format(
      "{}, {} robots, {:.10g} s{}, seed {:.0f}{}\n", result["config"]["planner"]["name"].get<std::string>(),
      result["robots"].size(),
      result["config"]["duration"].is_string() ? std::ceil(figure("/duration")) : figure("/duration"), hours,
      figure("/config/seed"), left_out.empty() ? "" : "; left out of the order file: " + left_out);
  if (result.contains("cost")) text += fmt::format("  cost        {}\n", money(figure("/cost")));
  if (result.contains("orders")) text += orders_summary(result);
  text += fmt::format("  goals       {:.0f}", figure("/goals"));
  if (result.contains("free_flow_goals"))
    text += fmt::format(" of {:.0f} in free flow", figure("/free_flow_goals"));
  text += fmt::format("\n  throughput  {:.3f} goals/s, the last quarter at {} of that\n",
                      figure("/throughput"), percent(figure("/last_quarter_ratio")));
  text += warm_up_summary(result) + tasks_summary(result) + robots_summary(result);
  if (result.contains("battery")) text += battery_summary(result);
  if (result["halts"] > 0) {
    text += fmt::format("  halts       {:.0f}, for {:.0f} s in all; others waited {:.0f} s behind them\n",
                        figure("/halts"), figure("/halted_seconds"), figure("/seconds_behind_halts"));
  }
  if (!result.contains("orders")) text += stations_summary(result["stations"]);
  if (result["config"]["planner"].value("rescue", false))
    text += fmt::format("  rescues     {:.0f} by the last resort\n", figure("/rescues"));
  return text + fmt::format("  planning    {:.0f} episodes of {:.1f} ms, {:.0f} failed; {:.2f} s in all\n",
                            figure("/episodes"), 1000 * figure("/timing/episode_seconds/mean"),
                            figure("/failed_episodes"), figure("/timing/wall_seconds"));
}

}  // namespace kinofleet
