#include "kinofleet/tools/run/day_result.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/inspection.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {
namespace {

/// Hours count from the run's start. What ends on the hour counts in the hour before, and a release in the
/// hour after.
Json figures_by_hour(const OrderTally& tally, const Scenario& scenario) {
  struct Hour {
    std::int64_t units = 0;
    std::int64_t released = 0;
    std::int64_t completed = 0;
    std::int64_t late = 0;
  };
  std::vector<Hour> hours((scenario.duration + kHour - 1) / kHour);
  const auto hour_at = [&](Time time) -> Hour& {
    return hours[std::clamp<Time>(time / kHour, 0, std::ssize(hours) - 1)];
  };
  for (const Time end : tally.unit_ends) ++hour_at(end - 1).units;
  for (const OrderRecord& order : tally.records) {
    ++hour_at(order.release).released;
    if (order.finished < kForever) ++hour_at(order.finished - 1).completed;
    if (order.is_late) ++hour_at(order.due - 1).late;
  }
  Json list = Json::array();
  for (Time from = 0; const auto& [units, released, completed, late] : hours) {
    list.push_back({{"from", to_seconds(from)},
                    {"units", units},
                    {"released", released},
                    {"completed", completed},
                    {"late", late}});
    if (scenario.clock) list.back()["clock"] = scenario.clock->stamp(from);
    from += kHour;
  }
  return list;
}

void warn_of_orders_left(Json& result, const Metrics& metrics, const OrderTally& tally,
                         const Scenario& scenario) {
  constexpr std::size_t kMostNamed = 5;
  if (metrics.has_given_up) {
    result["warnings"].push_back(fmt::format(
        "the run was ended at {} with {} orders unfinished, as nothing had been picked for a long time",
        name_of_time(scenario.clock, scenario.duration), tally.unfinished_at(scenario.duration)));
  }
  std::vector<std::string> named;
  for (const OrderRecord& order : tally.records) {
    if (order.lacks && named.size() <= kMostNamed)
      named.push_back(named.size() < kMostNamed ? fmt::format("{} lacks {}", quote(order.name),
                                                              quote(scenario.goods()->skus[*order.lacks]))
                                                : "...");
  }
  if (!named.empty())
    result["warnings"].push_back(fmt::format("{} of the orders could not be finished for want of stock: {}",
                                             tally.waiting_for_stock, fmt::join(named, ", ")));
}

}  // namespace

void add_day(Json& result, const Metrics& metrics, const Scenario& scenario) {
  if (!metrics.orders) return;
  const OrderTally& tally = *metrics.orders;
  Json& orders = result["orders"];
  orders["released"] = tally.records.size();
  if (scenario.clock)
    orders["last_completed_clock"] =
        tally.completions.empty() ? Json() : Json(scenario.clock->stamp(tally.completions.back()));
  orders["by_hour"] = figures_by_hour(tally, scenario);
  if (const auto& source = scenario.orders()->source) {
    orders["file"] = counts_json(source->counts);
    for (const auto& [field, names] : source->columns) orders["columns"][field] = names;
    orders["waiting_at_start"] = source->waiting_at_start;
    orders["released_before_start"] = source->before_start;
    orders["stock"]["to_bring"] = source->units_to_bring;
  }
  if (scenario.ends_with_orders) warn_of_orders_left(result, metrics, tally, scenario);
}

}  // namespace kinofleet
