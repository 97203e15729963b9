#include <fmt/core.h>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

constexpr const char* kLatency = "execution.planning_latency";
constexpr Range kSeconds{0, kLongestDuration};

Halt read_halt(const Options& halt, std::size_t robots) {
  for (const char* key : {"robot", "at", "for"}) halt.value(key);
  halt.refuse_unknown_keys();
  for (const char* key : {"robot", "at", "for"}) {
    if (!halt.has(key)) halt.refuse(key, R"(a halt needs "robot", "at" and "for")");
  }
  const auto seconds = halt.number_or_word("for", 0, kSeconds, "good");
  return {static_cast<int>(halt.integer("robot", 0, {0, static_cast<double>(robots) - 1})),
          from_seconds(halt.number("at", 0, kSeconds)), seconds ? from_seconds(*seconds) : kForever};
}

}  // namespace

void read_execution(Scenario& scenario, const Options& execution, const Loading& loading) {
  if (const auto latency = execution.number_or_word("planning_latency", keys::usual_number(kLatency),
                                                    keys::range(kLatency), "measured")) {
    scenario.planning_latency = from_seconds(*latency);
  } else {
    scenario.measures_latency = true;
    loading.warnings.emplace_back("the planning latency is measured, so this run is not repeatable");
  }
  const Options delays = execution.section("delays");
  const double rate = keys::number(delays, "execution.delays.rate");
  const double shortest = keys::number(delays, "execution.delays.min");
  const double longest = keys::number(delays, "execution.delays.max",
                                      std::max(keys::usual_number("execution.delays.max"), shortest));
  if (longest < shortest)
    delays.refuse("max", fmt::format("{} s is less than the \"min\" of {} s", longest, shortest));
  scenario.delays = {rate, from_seconds(shortest), from_seconds(longest)};
  for (const Options& halt : delays.sections("scripted"))
    scenario.delays.scripted.push_back(read_halt(halt, scenario.starts.size()));
  const auto is_too_late = [&](const Halt& halt) { return halt.at >= scenario.duration; };
  if (const auto late = std::erase_if(scenario.delays.scripted, is_too_late); late > 0)
    loading.warnings.push_back(
        fmt::format("{} of the scripted halts would begin after the run has ended", late));
}

bool read_braking_margin(const Site& site, const Scenario& scenario, const Options& config) {
  const Options execution = config.section("execution");
  const std::string mode = keys::choice(execution, "execution.mode");
  if (mode == "timed" && scenario.delays.any())
    execution.refuse("mode",
                     R"(a halted robot cannot keep to its plan's times, so halts need "graph" or "auto")");
  if (mode == "timed" && has_orders(config))
    execution.refuse(
        "mode",
        R"(a stay at a pick station can grow after it was planned, so orders need "graph" or "auto")");
  // An order file may set the clock that the calendar goes by, and is not read yet.
  const bool has_closures = !has_orders(config) && closes_stations_or_areas(site, scenario, config);
  if (mode == "timed" && has_closures)
    execution.refuse(
        "mode",
        R"(a robot may have to wait for a closed station or area, so this calendar needs "graph" or "auto")");
  return mode == "graph" || scenario.delays.any() || has_orders(config) || has_closures;
}

Execution choose_execution(const Loaded& loaded, const Options& execution, bool has_braking_margin) {
  if (loaded.planner->abilities().timing == PlanTiming::exact)
    return has_braking_margin ? Execution::graph : Execution::timed;
  if (keys::choice(execution, "execution.mode") == "timed")
    execution.refuse(
        "mode",
        fmt::format(R"(the plans of {} give only an order and no times, so it needs "graph" or "auto")",
                    loaded.planner_name));
  return Execution::graph;
}

}  // namespace kinofleet
