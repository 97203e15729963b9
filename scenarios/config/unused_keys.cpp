// A key's declaration says with "x-needs" what a config must have for the key to take effect.

#include <map>

#include <fmt/core.h>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

/// By what a key needs: why it has no effect, if that is lacking.
using Lacks = std::map<std::string, std::string>;

Json::json_pointer pointer_to(std::string name) {
  std::ranges::replace(name, '.', '/');
  return Json::json_pointer("/" + name);
}

/// A result's config names every default, and must run again without warnings.
bool is_as_by_default(const Json& value, const std::string& name, const Json& resolved) {
  const Json& key = keys::declaration(name);
  if (key.contains("x-default-key")) return value == resolved.value(pointer_to(key["x-default-key"]), Json());
  return resolved.contains(pointer_to(name)) && value == key.value("default", Json());
}

/// `holder` is the object that the `rest` of the key's dotted name lies in.
void check_key(const Options& holder, const std::string& name, const std::string& rest,
               const std::string& lack, const Loading& loading) {
  const std::size_t dot = rest.find('.');
  const std::string first = rest.substr(0, dot);
  if (dot == std::string::npos) {
    const Json& value = holder.value(first);
    const std::string warning = fmt::format("{} has no effect {}", name, lack);
    if (!value.is_null() && !is_as_by_default(value, name, holder.resolved()) &&
        std::ranges::count(loading.warnings, warning) == 0)
      loading.warnings.push_back(warning);
  } else if (holder.has(first) && holder.value(first).is_array()) {
    for (const Options& item : holder.sections(first))
      check_key(item, name, rest.substr(dot + 1), lack, loading);
  } else if (holder.has(first)) {
    check_key(holder.section(first), name, rest.substr(dot + 1), lack, loading);
  }
}

void warn_of(const Options& config, Lacks lacks, const Loading& loading) {
  const Json& resolved = config.resolved();
  if (resolved.value(pointer_to("planner.speed_solver"), "bcs") != "bcs")
    lacks["BCS"] = "unless planner.speed_solver is bcs";
  for (const std::string& name : keys::all()) {
    const auto lack = lacks.find(keys::declaration(name).value("x-needs", ""));
    // A section that was not read at all has a warning of its own.
    if (lack != lacks.end() && resolved.contains(name.substr(0, name.find('.'))))
      check_key(config, name, name, lack->second, loading);
  }
}

void add_lacks_of_orders(Lacks& lacks, const Json& orders, const Goods& goods) {
  lacks["listed tasks"] = "with orders";
  lacks["timed serves"] = "with orders, where picking and storing decide how long a shelf stands";
  if (!goods.replenishes) lacks["replenishment"] = "without replenishment";
  if (!goods.replenishes && orders.contains("stock"))
    lacks["bundles"] = "with a stock file and no replenishment";
  if (orders.contains("file")) lacks["generated orders"] = lacks["generated SKUs"] = "with an orders file";
  if (!orders.contains("file")) lacks["an orders file"] = "without an orders file";
  if (goods.faces == 1) lacks["faces"] = "where shelves have one face";
  if (goods.split == kForever) lacks["shared orders"] = "while orders.split is never";
  if (!orders["due"].is_array()) lacks["cut-offs"] = "without cut-offs in orders.due";
  if (orders.contains("stock")) lacks["generated stock"] = lacks["generated SKUs"] = "with a stock file";
}

}  // namespace

void refuse_undeclared_keys(const Options& config, const std::string& use) {
  for (const std::string& key : keys::in_section("")) {
    if (key != "$schema" && keys::declaration(key).value("x-only", use) == use) config.value(key);
  }
  config.refuse_unknown_keys();
}

void warn_of_unused_keys(const Options& config, const Scenario& scenario, const Loading& loading) {
  const TaskRules& tasks = scenario.tasks;
  const auto has_no_lane = [](const Station& station) { return station.queue.empty(); };
  Lacks lacks;
  if (std::ranges::none_of(tasks.stations, has_no_lane))
    lacks["a station without a lane"] = "where every station has a queue lane";
  if (!tasks.carries_shelves)
    lacks["shelves"] = lacks["timed serves"] = lacks["a station without a lane"] =
        "where no task carries a shelf";
  if (tasks.carries_shelves) lacks["timed visits"] = "where all tasks carry shelves";
  if (tasks.list && !tasks.list->draws_times())
    lacks["timed visits"] = "with a list that has times of its own";
  if (config.resolved()["tasks"]["kind"] != "file") lacks["a task list"] = "without a task list";
  if (scenario.power && scenario.power->chargers.empty()) lacks["chargers"] = "without a charger (C)";
  if (!scenario.clock || !scenario.clock->has_date) lacks["a date"] = "where the start has no date";
  if (scenario.delays.rate == 0) lacks["random halts"] = "while execution.delays.rate is 0";
  if (scenario.goods() != nullptr) add_lacks_of_orders(lacks, config.resolved()["orders"], *scenario.goods());
  warn_of(config, std::move(lacks), loading);
}

void warn_of_unused_keys(const Options& config, const Loading& loading) {
  warn_of(config, {{"shelves", "in a one-shot problem"}}, loading);
}

}  // namespace kinofleet
