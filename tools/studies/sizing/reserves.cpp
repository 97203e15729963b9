#include "kinofleet/tools/studies/sizing/reserves.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/studies/compare/unfinished_work.hpp"
#include "kinofleet/tools/studies/sizing/inquiry.hpp"

namespace kinofleet {
namespace {

constexpr int kRunsOfAProbe = 3;
constexpr std::array kMoreDemand = {1.1, 1.25, 1.5, 2.0};

/// Runs the answer with small changes.
struct Prober {
  const Question& question;
  const Json& design;
  Batch& batch;
  const Registry& registry;

  /// What the runs show; null if there can be no such config. It stops early if they clearly miss.
  [[nodiscard]] Json runs_of(Json config) const {
    Evidence evidence(question.needs, kRunsOfAProbe);
    try {
      load_config(config, question.base.path, registry);
    } catch (const InputError&) {
      return nullptr;
    }
    while (evidence.runs() < std::min(kRunsOfAProbe, evidence.runs_wanted(Effort::screen))) {
      std::vector<Json> configs;
      for (int seed = evidence.runs(); seed < evidence.runs_wanted(Effort::screen); ++seed) {
        config["seed"] = seed;
        configs.push_back(config);
      }
      for (const Json& result : batch.run(configs)) evidence.add(sample_of(result, question.needs));
    }
    return evidence_json(evidence, question.needs);
  }

  /// The search may have tried it already.
  [[nodiscard]] Json with(const std::string& key, const Json& value) const {
    Json values = design["answer"];
    values[key] = value;
    for (const Json& point : design["points"]) {
      if (point["design"] == values) return point;
    }
    Json config = question.config_for(design["answer"]);
    apply_setting(config, {key, value});
    return runs_of(config);
  }
};

Json one_fewer(const Prober& prober, const Json& resolved) {
  Json list = Json::array();
  const Json& design = prober.design;
  // Where the size of a mixed fleet was varied, its kinds keep their proportions.
  const bool is_by_kind = !design["answer"].contains(kFleetKey);
  const auto add = [&](const std::string& key, int count, int least) {
    Json runs = count > least ? prober.with(key, count - 1) : Json();
    if (runs.is_null()) return;
    runs.update({{"key", key}, {"value", count - 1}});
    list.push_back(runs);
  };
  if (!is_by_kind || !design["bill"][0].contains("kind")) add(kFleetKey, resolved["robots"]["count"], 1);
  for (const Json& part : design["bill"]) {
    if (is_by_kind && part.contains("kind"))
      add("robots.kinds." + part["kind"].get<std::string>() + ".count", part["count"], 0);
    if (part["part"] == "station" && resolved.contains("orders"))
      add("orders.pick_stations", part["count"], 1);
    if (part["part"] == "charger") add("battery.chargers", part["count"], 1);
  }
  return list;
}

bool meets_on_average(const Json& runs, std::span<const Need> needs) {
  for (std::size_t index = 0; const Need& need : needs) {
    const Json& mean = runs["needs"][index++]["mean"];
    if (!mean.is_number() || !need.allows(mean)) return false;
  }
  return !runs.contains("flaw");
}

/// In steps, until the needs are missed. Where work never runs out, or no need is on waiting, there is none.
Json more_demand(const Prober& prober, const Json& resolved) {
  Json list = Json::array();
  const Json orders = resolved.value("orders", Json::object());
  const std::string key = orders.contains("file") ? "scale" : "rate";
  if (!orders.value(key, Json()).is_number() ||
      std::ranges::none_of(prober.question.needs, is_about_waiting, &Need::key))
    return list;
  for (const double factor : kMoreDemand) {
    Json runs = prober.with("orders." + key, factor * orders[key].get<double>());
    if (runs.is_null()) break;
    runs["factor"] = factor;
    list.push_back(runs);
    if (!meets_on_average(runs, prober.question.needs)) break;
  }
  return list;
}

/// The last robot that the calendar does not name is off duty for the whole run.
Json robot_out(const Prober& prober, const Json& resolved) {
  int robot = resolved["robots"]["count"].get<int>() - 1;
  if (robot == 0) return nullptr;
  std::set<int> named;
  for (const Json& entry : resolved.value("calendar", Json::array()))
    named.merge(entry.value("robots", std::set<int>()));
  while (robot > 0 && named.contains(robot)) --robot;
  Json config = prober.question.config_for(prober.design["answer"]);
  config["calendar"].push_back({{"from", 0}, {"until", kLongestDuration}, {"robots", {robot}}});
  return prober.runs_of(config);
}

}  // namespace

Json measure_reserves(const Question& question, const Json& design, Batch& batch, const Registry& registry) {
  const Prober prober{question, design, batch, registry};
  const Json resolved = question.load(design["answer"], registry).resolved;
  return {{"one_fewer", one_fewer(prober, resolved)},
          {"more_demand", more_demand(prober, resolved)},
          {"robot_out", robot_out(prober, resolved)}};
}

}  // namespace kinofleet
