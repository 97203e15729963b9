#include "kinofleet/tools/studies/sizing/what_if.hpp"

#include <cmath>
#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/studies/compare/statistics.hpp"
#include "kinofleet/tools/studies/compare/unfinished_work.hpp"
#include "kinofleet/tools/studies/sizing/need.hpp"

namespace kinofleet {
namespace {

constexpr double kMore = 1.25;
constexpr const char* kLateness = "orders.seconds_late";

/// Orders that keep coming count as all finished if no more than this share is under way at the end.
constexpr double kMostUnderWay = 0.1;

struct Change {
  std::string name;
  std::string detail;
  Json settings;  ///< Values by dotted key.
};

Change more_of(const char* things, const char* key, std::size_t count, std::size_t most = SIZE_MAX) {
  const auto more = std::min(most, static_cast<std::size_t>(std::ceil(kMore * static_cast<double>(count))));
  return {fmt::format("more {}", things), fmt::format("{} in place of {}", more, count), {{key, more}}};
}

/// The kinds of the resolved config, each with its prefix for dotted keys.
std::vector<std::pair<std::string, Json>> kinds_in(const Json& robots) {
  std::vector<std::pair<std::string, Json>> kinds;
  for (const Json& kind : robots.at("kinds"))
    kinds.emplace_back("robots.kinds." + kind.at("name").get<std::string>() + ".", kind);
  return kinds;
}

Change faster_robots(const Json& resolved, bool carries_shelves) {
  auto kinds = kinds_in(resolved);
  if (kinds.empty()) kinds.emplace_back("robots.", resolved);
  Change change{"faster robots", "driving and turning a quarter faster", Json::object()};
  for (const std::string key : {"max_speed", "acceleration", "deceleration", "turn_90", "turn_180"}) {
    const double factor = key.starts_with("turn") ? 1 / kMore : kMore;
    for (const auto& [prefix, robots] : kinds) {
      change.settings[prefix + key] = factor * robots.at(key).get<double>();
      if (carries_shelves)
        change.settings[fmt::format("{}loaded.{}", prefix, key)] =
            factor * robots.at("loaded").at(key).get<double>();
    }
  }
  return change;
}

Change faster_pickers(const LoadedConfig& loaded) {
  const Grid& grid = loaded.scenario.world->grid();
  Json entries = loaded.resolved.at("stations");
  for (const Station& station : loaded.scenario.tasks.stations) {
    if (station.replenishes && loaded.scenario.orders() != nullptr) continue;
    const Json at = {grid.x(station.cell), grid.y(station.cell)};
    const auto known = std::ranges::find(entries, at, [](const Json& entry) { return entry.at("at"); });
    (known != entries.end() ? *known : entries.emplace_back(Json{{"at", at}}))["pace"] = kMore * station.pace;
  }
  return {"faster pickers", "working a quarter faster", {{"stations", entries}}};
}

/// Where the floor has no charger to spare, faster ones stand in for more.
Change more_charging(const Power& power, const Grid& grid, const Json& robots) {
  const std::size_t on_floor = grid.cells_of(Terrain::charger).size();
  if (power.chargers.size() < on_floor)
    return more_of("chargers", "battery.chargers", power.chargers.size(), on_floor);
  Change change{"faster chargers",
                "a quarter more power, as the floor has no charger to spare",
                {{"battery.charging", kMore * power.battery.charging}}};
  for (const auto& [prefix, kind] : kinds_in(robots))
    change.settings[prefix + "battery.charging"] = kMore * kind.at("battery").at("charging").get<double>();
  return change;
}

/// None if no listed order is large enough to gain by it, or they may be shared already.
std::optional<Change> shared_orders(const OrderSetup& setup) {
  constexpr double kLeastSplit = 120;
  constexpr double kMostSplit = 900;
  if (!setup.demand.count || setup.goods.split < kForever) return std::nullopt;
  Time largest = 0;
  for (const Demand demand = setup.demand; const auto order = demand.next(0);) {
    std::int64_t picks = 0;
    for (const Order::Line& line : order->lines) picks += (line.units - 1) / setup.goods.units_per_pick + 1;
    largest = std::max(largest, setup.goods.times.mean_for(picks, std::ssize(order->lines), 1));
  }
  if (to_seconds(largest) < 2 * kLeastSplit) return std::nullopt;
  const double split = std::clamp(60 * std::round(to_seconds(largest) / 8 / 60), kLeastSplit, kMostSplit);
  return Change{"shared orders",
                fmt::format("stations share those of over {} s of picking, with {} s to merge", split,
                            to_seconds(setup.goods.merge)),
                {{"orders.split", split}}};
}

std::vector<Change> changes_for(const LoadedConfig& loaded) {
  const Scenario& scenario = loaded.scenario;
  std::vector<Change> changes = {more_of("robots", "robots.count", scenario.starts.size()),
                                 faster_robots(loaded.resolved.at("robots"), scenario.tasks.carries_shelves)};
  if (scenario.tasks.carries_shelves) changes.push_back(faster_pickers(loaded));
  if (scenario.goods() != nullptr)
    changes.push_back(more_of("slots", "orders.slots", scenario.goods()->slots));
  if (const auto shared = scenario.orders() != nullptr ? shared_orders(*scenario.orders()) : std::nullopt)
    changes.push_back(*shared);
  if (scenario.power && !scenario.power->chargers.empty())
    changes.push_back(more_charging(*scenario.power, scenario.world->grid(), loaded.resolved.at("robots")));
  return changes;
}

Json changed(Json config, const Json& settings) {
  for (const auto& setting : settings.items()) apply_setting(config, {setting.key(), setting.value()});
  return config;
}

bool finishes_all(const Json& result) {
  if (!result.contains("orders") || result["orders"].contains("file")) return has_finished_its_list(result);
  const Json& orders = result["orders"];
  return result["config"]["orders"].at("rate").is_number() && !orders.at("order_seconds").is_null() &&
         orders.at("unfinished") <= kMostUnderWay * orders.at("released").get<double>();
}

/// What a gain is of. Only its key and its direction count.
std::pair<Need, const char*> measure_for(std::span<const Json> base) {
  if (base[0].contains("orders") && base[0]["orders"].at("seconds_late") > 0)
    return {{kLateness, "<"}, "less lateness, in seconds of all orders"};
  const bool is_by_time = std::ranges::all_of(base, finishes_all);
  if (base[0].contains("orders"))
    return is_by_time ? std::pair(Need{"orders.order_seconds.mean", "<"}, "shorter mean order time")
                      : std::pair(Need{"orders.units_per_hour", ">"}, "more units an hour");
  return is_by_time ? std::pair(Need{"task_seconds_from_release.mean", "<"}, "shorter mean task time")
                    : std::pair(Need{"throughput", ">"}, "more goals a second");
}

Estimate gain_of(const Need& measure, std::span<const Json> base, std::span<const Json> other) {
  std::vector<double> gains;
  // Some seeds may have no lateness at all, so that is set against its mean.
  if (measure.key == kLateness) {
    double sum = 0;
    for (const Json& result : base) sum += measure.figure_in(result).get<double>();
    for (std::size_t seed = 0; seed < base.size(); ++seed)
      gains.push_back(
          (measure.figure_in(base[seed]).get<double>() - measure.figure_in(other[seed]).get<double>()) *
          static_cast<double>(base.size()) / sum);
    return estimate(gains);
  }
  for (std::size_t seed = 0; seed < base.size(); ++seed) {
    const Json before = measure.figure_in(base[seed]);
    const Json after = measure.figure_in(other[seed]);
    if (is_flattered_by_unfinished_work(other[seed], measure.key)) return {};
    if (!before.is_number() || before <= 0 || !after.is_number()) continue;
    const double rise = after.get<double>() / before.get<double>() - 1;
    gains.push_back(measure.is_upper() ? -rise : rise);
  }
  return estimate(gains);
}

}  // namespace

Json measure_what_ifs(const NamedConfig& base, int seeds, Batch& batch, const Registry& registry) {
  const LoadedConfig loaded = load_config(base.config, base.path, registry);
  std::vector<Change> changes = {{"", "", Json::object()}};
  for (const Change& change : changes_for(loaded)) {
    try {
      load_config(changed(base.config, change.settings), base.path, registry);
      changes.push_back(change);
    } catch (const InputError& error) {
      warn(fmt::format("{} cannot be tried: {}", change.name, error.what()));
    }
  }
  std::vector<Json> configs;
  const auto seed_count = static_cast<std::uint64_t>(keys::range("seed").most) + 1;
  for (const Change& change : changes) {
    for (int seed = 0; seed < seeds; ++seed)
      configs.emplace_back(changed(base.config, change.settings))["seed"] =
          (loaded.scenario.seed + seed) % seed_count;
  }
  const std::vector<Json> results = batch.run(configs);
  const auto runs_of = [&](std::size_t change) { return std::span(results).subspan(change * seeds, seeds); };
  const auto [measure, meaning] = measure_for(runs_of(0));
  std::vector<Json> list;
  for (std::size_t index = 1; index < changes.size(); ++index) {
    const Estimate gain = gain_of(measure, runs_of(0), runs_of(index));
    if (!gain.mean)
      warn(fmt::format("the gain from {} cannot be told, as the runs got too little done",
                       changes[index].name));
    if (!gain.mean) continue;
    list.push_back({{"change", changes[index].name},
                    {"gain", *gain.mean},
                    {"margin", gain.margin ? Json(*gain.margin) : Json()},
                    {"within_noise", std::abs(*gain.mean) <= gain.margin.value_or(HUGE_VAL)},
                    {"detail", changes[index].detail},
                    {"measure", measure.key},
                    {"meaning", meaning},
                    {"seeds", gain.count},
                    {"set", changes[index].settings}});
  }
  std::ranges::stable_sort(list, {}, [](const Json& each) { return -each["gain"].get<double>(); });
  return list;
}

void add_what_ifs(Json& result, const Json& what_ifs) {
  constexpr double kLeastGain = 0.005;
  const std::map<std::string, const char*> limits = {
      {"more robots", "robots"},      {"faster robots", "robots"},       {"faster pickers", "pickers"},
      {"more slots", "shelves"},      {"shared orders", "large_orders"}, {"more chargers", "chargers"},
      {"faster chargers", "chargers"}};
  result["what_if"] = what_ifs;
  if (!result.contains("orders") || what_ifs.empty()) return;
  Json& orders = result["orders"];
  if (what_ifs[0]["gain"] >= kLeastGain) {
    orders["limit"] = limits.at(what_ifs[0]["change"]);
    orders["limit_change"] = what_ifs[0]["change"];
  } else if (std::ranges::any_of(limits, [&](const auto& each) { return orders["limit"] == each.second; })) {
    orders["limit"] = "unclear";
  }
  if (orders["limit"] != "pickers" && orders["limit"] != "large_orders") orders["limit_station"] = nullptr;
}

std::string what_if_summary(const Json& what_ifs) {
  if (what_ifs.empty()) return "";
  std::string text = fmt::format("  what if     {}, over {} seeds\n",
                                 what_ifs[0]["meaning"].get<std::string>(), what_ifs[0]["seeds"].dump());
  for (const Json& each : what_ifs) {
    text += fmt::format("    {:+6.1f}%   {}: {}{}\n", 100 * each["gain"].get<double>(),
                        each["change"].get<std::string>(), each["detail"].get<std::string>(),
                        each["within_noise"] == true ? " (within the noise)" : "");
  }
  return text;
}

}  // namespace kinofleet
