#include "kinofleet/tools/studies/sizing/sample.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/tools/studies/compare/unfinished_work.hpp"

namespace kinofleet {
namespace {

/// A level queue may seem to grow by this share of the orders that come in meanwhile, or by one order.
constexpr double kGrowthByChance = 0.03;

/// Where robots stand in traffic for this share of their time, a smaller fleet may do more.
constexpr double kShareInACrowd = 0.25;

/// Whether it rises and falls with the time that robots spend at work.
bool is_amount_of_work(const std::string& key) {
  constexpr std::array kCounts = {"goals", "tasks_completed", "orders.units", "orders.lines",
                                  "orders.completed"};
  return key.ends_with("throughput") || key.ends_with("_per_hour") || std::ranges::count(kCounts, key) > 0;
}

std::optional<Sample::Figure> figure_for(const Need& need, const Json& result) {
  using enum Sample::Figure::Kind;
  const Json value = need.figure_in(result);
  if (!value.is_number()) return std::nullopt;
  if (need.key != kLateShare)
    return {{value, value.is_number_integer() && need.is_upper() && !need.is_fixed() ? count : measure}};
  const double decided = result["orders"].at("decided");
  return {{std::round(value.get<double>() * decided), share, decided}};
}

/// Work that was done on the starting charge is scaled down to what the chargers can sustain.
void allow_for_batteries(Sample& sample, const Json& battery, std::span<const Need> needs) {
  const double share = battery.at("sustainable_share");
  for (std::size_t index = 0; const Need& need : needs) {
    std::optional<Sample::Figure>& figure = sample.figures[index++];
    if (is_amount_of_work(need.key) && !need.is_upper()) {
      if (figure) figure->value *= share;
      sample.is_scaled_to_chargers = share < 1;
    } else if (!need.is_fixed() && battery.at("chargers_keep_up") == false) {
      sample.flaw =
          "the robots live on their starting charge, as the chargers cannot put back what they draw";
    }
  }
  if (!battery.at("flat_robots").empty()) sample.flaw = "robots run flat";
}

}  // namespace

Sample sample_of(const Json& result, std::span<const Need> needs) {
  Sample sample;
  sample.is_crowded = result.value(Json::json_pointer("/waiting_by_reason/traffic"), 0.0) >
                      kShareInACrowd * result.value("duration", 0.0) *
                          static_cast<double>(result.value("robots", Json()).size());
  sample.fingerprint = result.value("time_shares", Json()).dump();
  bool is_waiting_limited = false;
  for (const Need& need : needs) {
    sample.figures.push_back(figure_for(need, result));
    if (!need.is_upper() || !is_about_waiting(need.key)) continue;
    is_waiting_limited = true;
    if (is_flattered_by_unfinished_work(result, need.key, need.limit))
      sample.flaw = "work is left unfinished when the run ends, and the figures leave it out";
  }
  if (result.contains("battery")) allow_for_batteries(sample, result["battery"], needs);
  if (is_waiting_limited && result.contains("orders") && !result["orders"].contains("file")) {
    const Json& orders = result["orders"];
    const double arrivals_in_half = orders.at("released").get<double>() / 2;
    sample.queue_growth =
        orders.at("queue_growth").get<double>() - std::max(1.0, kGrowthByChance * arrivals_in_half);
    // A standing backlog is level from the start, but its oldest orders are yet to be finished.
    sample.may_worsen = result.contains("battery") || !result["config"]["orders"].at("rate").is_number();
  }
  return sample;
}

}  // namespace kinofleet
