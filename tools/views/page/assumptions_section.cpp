#include <algorithm>
#include <cmath>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/views/page/sections.hpp"

namespace kinofleet {
namespace {

/// Of a config's value: text as it is, a number short, and a distribution by its name.
std::string in_words(const Json& value) {
  if (value.is_string()) return value;
  if (value.is_number()) return fmt::format("{:g}", value.get<double>());
  std::vector<std::string> parts;
  for (const auto& item : value.items()) {
    if (value.is_structured())
      parts.push_back(value.is_object()         ? fmt::format("{} ({})", item.key(), in_words(item.value()))
                      : item.value().is_array() ? item.value().dump()
                                                : in_words(item.value()));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string describe_area(const Json& area) {
  return fmt::format("[{}, {}] to [{}, {}]", area.at(0).dump(), area.at(1).dump(), area.at(2).dump(),
                     area.at(3).dump());
}

std::string describe_limits(const Json& robots) {
  const auto words = [&](const char* key) { return in_words(robots.at(Json::json_pointer(key))); };
  return fmt::format(
      "up to {} m/s, or {} m/s with a shelf; they speed up by {} and brake by {} m/s², and take {} s for a "
      "quarter turn",
      words("/max_speed"), words("/loaded/max_speed"), words("/acceleration"), words("/deceleration"),
      words("/turn_90"));
}

std::string describe_battery(const Json& battery) {
  return fmt::format("{} Wh, charged at {} W", in_words(battery.at("capacity")),
                     in_words(battery.at("charging")));
}

std::string describe_entry(const Json& entry) {
  const auto time = [&](const char* key) {
    return in_words(entry.at(key)) + (entry[key].is_number() ? " s" : "");
  };
  std::string text = fmt::format("from {} until {}", time("from"), time("until"));
  for (const auto& [key, state] :
       {std::pair("stations", "stations closed"), std::pair("robots", "robots off duty")}) {
    if (entry.contains(key)) text += fmt::format("; {}: {}", state, in_words(entry[key]));
  }
  if (const Json area = entry.value("area", Json()); !area.is_null())
    text += "; cells closed: " + describe_area(area);
  return text;
}

}  // namespace

std::string trouble_in(const StoredRun& run) {
  std::vector<std::string> faults;
  const auto add = [&](bool happened, const char* words) {
    if (happened) faults.emplace_back(words);
  };
  add(run.number("/failed_episodes") + run.number("/failed_assignments") > 0, "planning failed at times");
  add(!run.at("/stalled_robots").empty() || !run.at("/cut_off_robots").empty(), "robots got stuck");
  add(!run.at("/battery/flat_robots").empty(), "robots ran flat");
  add(run.at("/battery/chargers_keep_up") == false, "the robots lived on their starting charge");
  add(run.at("/orders/gave_up") == true, "picking came to a stop");
  add(run.at("/settled") == false, "the rate of work did not settle");
  return faults.empty() ? ""
                        : fmt::format("<p class=trouble>In this run {}. The notes at the end say more.</p>\n",
                                      listed(faults));
}

std::vector<std::string> notes_of(const StoredRun& run) {
  Discretion discreet;
  discreet.learn(run.at("/config"));
  std::vector<std::string> notes = run.result.value("warnings", std::vector<std::string>());
  std::vector<std::string> columns;
  for (const auto& field : run.at("/orders/columns").items())
    columns.push_back(fmt::format("\"{}\" for the {}", in_words(field.value()),
                                  field.key() == "due" ? "due time" : field.key()));
  if (!columns.empty()) notes.push_back(fmt::format("The order file was read with {}.", listed(columns)));
  return discreet(notes);
}

std::string assumptions_section(const StoredRun& run) {
  const auto has = [&](const char* key) { return run.has(std::string("/config/") + key); };
  const auto words = [&](const char* key) {
    return in_words(sendable(run.at(std::string("/config/") + key)));
  };
  const Json size = run.at("/config/cell_size");
  std::string floor = has("map/rows") ? "Given in the config"
                                      : words(has("map/hall") ? "map/hall"
                                              : has("map")    ? "map"
                                                              : "problem");
  if (has("map/block"))
    floor +=
        fmt::format(", filled with blocks of {} by {} shelves", words("map/block/0"), words("map/block/1"));
  std::vector<std::pair<std::string, std::string>> facts = {
      {"Floor",
       fmt::format("{}, with cells of {} m", floor,
                   size.is_array() ? in_words(size[0]) + " by " + in_words(size[1]) : in_words(size))}};
  const Json kinds = run.at("/config/robots/kinds");
  if (kinds.empty()) facts.emplace_back("Robots", describe_limits(run.at("/config/robots")));
  for (const Json& kind : kinds) {
    facts.emplace_back(
        "Robots: " + in_words(kind.at("name")),
        fmt::format("{} of them; {}{}", in_words(kind.at("count")), describe_limits(kind),
                    kind.contains("battery") ? "; batteries of " + describe_battery(kind["battery"]) : ""));
  }
  for (const Json& zone : run.at("/config/zones"))
    facts.emplace_back(zone.value("name", "Slow zone"),
                       fmt::format("at most {} m/s from {}", in_words(zone.at("max_speed")),
                                   describe_area(zone.at("area"))));
  if (run.has("/orders")) {
    const std::string rate = run.at("/config/orders/rate").is_number() ? words("orders/rate") + " an hour"
                                                                       : "as many as can be done";
    facts.emplace_back("Orders", has("orders/file") ? "from " + words("orders/file") : "generated, " + rate);
    facts.emplace_back(
        "Pickers",
        fmt::format("seconds for a unit: {}{}; {} orders open at a station", words("orders/pick"),
                    has("orders/per_line") ? fmt::format("; for a line: {}; for an order: {}",
                                                         words("orders/per_line"), words("orders/per_order"))
                                           : "",
                    words("orders/slots")));
    if (run.at("/config/orders/due").is_array()) facts.emplace_back("Cut-offs", words("orders/due"));
    if (run.at("/config/orders/due").is_number())
      facts.emplace_back("Due", readable_seconds(run.number("/config/orders/due")) + " after release");
  } else if (has("tasks/kind")) {
    facts.emplace_back("Tasks", has("tasks/file") ? "from " + words("tasks/file") : words("tasks/kind"));
  }
  if (has("battery") && kinds.empty())
    facts.emplace_back("Batteries", describe_battery(run.at("/config/battery")));
  for (const Json& entry : run.at("/config/calendar"))
    facts.emplace_back(entry.value("name", "Calendar"), describe_entry(entry));
  facts.emplace_back("Halts", run.number("/halts") > 0 ? fmt::format("{} in this run", run.number("/halts"))
                                                       : "none: no robot stops unexpectedly");
  if (run.number("/config/warm_up") > 0)
    facts.emplace_back(
        "Warm-up", "rates and shares leave out the first " + readable_seconds(run.number("/config/warm_up")));
  facts.emplace_back(
      "Planner", fmt::format("{}, with the seed {}", words("planner/name"), run.at("/config/seed").dump()));
  return section_html(
      "Assumptions",
      facts_html(facts) + "<details class=screen><summary>Every setting</summary><pre>" +
          boost::replace_all_copy(
              boost::replace_all_copy(readable_json(sendable(run.at("/config"))), "&", "&amp;"), "<",
              "&lt;") +
          "</pre></details>\n");
}

}  // namespace kinofleet
