#include "kinofleet/scenarios/config/bill.hpp"

#include <cmath>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {

bool Bill::has_prices() const {
  return std::ranges::any_of(parts, [](const Part& part) { return part.price.has_value(); });
}

/// It is rounded, so that equal costs are equal whatever their parts.
double Bill::cost() const {
  double sum = 0;
  for (const Part& part : parts) sum += part.count * part.price.value_or(0);
  return sum < 1e9 ? std::round(1e6 * sum) / 1e6 : sum;
}

Json Bill::json() const {
  Json list = Json::array();
  for (const auto& [name, kind, count, price] : parts) {
    if (count == 0) continue;
    list.push_back({{"part", name}, {"count", count}, {"price", price ? Json(*price) : Json()}});
    if (!kind.empty()) list.back()["kind"] = kind;
  }
  return list;
}

Bill read_bill(const Options& config, const FloorPlan& floor, const Scenario& scenario) {
  const auto price_in = [](const Options& holder, const std::string& key) {
    holder.value(key);
    return holder.has(key) ? std::optional(holder.number(key, 0, keys::range("costs.robot"))) : std::nullopt;
  };
  const auto price_of = [&](const std::string& part) {
    return config.has("costs") ? price_in(config.section("costs"), part) : std::nullopt;
  };
  Bill bill;
  const std::vector<Options> kinds = config.section("robots").sections("kinds");
  for (const Fleet::Kind& kind : scenario.world->fleet().kinds) {
    const std::optional<double> usual = price_of("robot");
    const std::optional<double> own = price_in(kinds[bill.parts.size()], "cost");
    bill.parts.push_back({"robot", kind.name, kind.count, own ? own : usual});
  }
  const auto add = [&](const char* part, std::size_t count) {
    bill.parts.push_back({part, "", static_cast<int>(count), price_of(part)});
  };
  if (kinds.empty()) add("robot", scenario.starts.size());
  add("station", std::ranges::count_if(scenario.tasks.stations, [](const Station& station) {
        return station.share > 0 && !station.replenishes;
      }));
  add("charger", scenario.power ? scenario.power->chargers.size() : 0);
  add("shelf", floor.shelves.size());
  return bill;
}

}  // namespace kinofleet
