// How stations, robots and batteries spent their time, and what would help.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/tools/run/wait_words.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/views/page/sections.hpp"

namespace kinofleet {
namespace {

/// A map with more stretches of wall than this is drawn without them.
constexpr std::size_t kMostWallRuns = 50'000;
constexpr int kHeatShades = 6;

std::string name_of_station(const Json& station) {
  const Json& at = station.at("at");
  return station.value("name", fmt::format("[{}, {}]", at.at(0).dump(), at.at(1).dump()));
}

std::string square(int x, int y, int width = 1) {
  return fmt::format("M{} {}h{}v1h-{}z", x, y, width, width);
}

std::string shape(const std::string& path, const char* colour, double opacity = 1) {
  return path.empty()
             ? ""
             : fmt::format("<path fill=\"var(--{})\" opacity=\"{:.2f}\" d=\"{}\"/>", colour, opacity, path);
}

std::string floor_shapes(const TraceHeader& header) {
  std::string walls;
  std::size_t runs = 0;
  for (int y = 0; const std::string& row : header.map) {
    for (std::size_t x = row.find_first_not_of('.'); x < row.size(); x = row.find_first_not_of('.', x)) {
      const std::size_t first = std::exchange(x, std::min(row.find('.', x), row.size()));
      if (++runs <= kMostWallRuns) walls += square(static_cast<int>(first), y, static_cast<int>(x - first));
    }
    ++y;
  }
  const auto squares = [](std::span<const Point> cells) {
    std::string path;
    for (const Point cell : cells.first(cells.size() <= kMostWallRuns ? cells.size() : 0))
      path += square(cell.x, cell.y);
    return path;
  };
  std::string zones;
  for (const Zone& zone : header.zones)
    zones += fmt::format("M{} {}H{}V{}H{}z", zone.left, zone.top, zone.right + 1, zone.bottom + 1, zone.left);
  return shape(fmt::format("M0 0H{}V{}H0z", header.map[0].size(), header.map.size()), "paper") +
         shape(zones, "zone", 0.3) + shape(runs <= kMostWallRuns ? walls : "", "wall") +
         shape(squares(header.storage), "shelf", 0.4) + shape(squares(header.stations), "accent");
}

}  // namespace

std::string stations_section(const StoredRun& run) {
  std::vector<ShareBar> bars;
  for (const Json& station : run.at("/stations")) {
    const bool picks = station.contains("picker_busy");
    if (!picks && station.value("served", 0) == 0) continue;
    const double busy = station.value(picks ? "picker_busy" : "utilisation", 0.0);
    bars.push_back({name_of_station(station), busy,
                    fmt::format("{}, {} {}", percent(busy),
                                readable_number(station.value(picks ? "units" : "served", 0.0)),
                                picks ? "units" : "shelves"),
                    station.value("kind", "") == "replenishment" ? "replenishing" : "accent"});
  }
  if (bars.empty()) return "";
  return section_html("Each station's load",
                      bars_html(bars) + note_html("The share of its open time for which it was busy."));
}

std::string fleet_section(const StoredRun& run) {
  const auto share = [&](const char* key) { return run.number(std::string("/time_shares/") + key); };
  const double idle = run.number("/idle_share");
  std::vector<ShareBar> bars = {
      {"Driving", share("driving"), "", "driving"},
      {"Turning", share("turning"), "", "turning"},
      {"At shelves, stations and goals", share("at_goals"), "", "working"},
      {run.has("/idle_share") ? "Waiting with a task" : "Waiting", share("waiting") - idle, "", "waiting"},
      {"Without a task", idle, "", "idle"},
      {"Charging", share("charging"), "", "charging"},
      {"Halted", share("halted"), "", "halted"}};
  std::erase_if(bars, [](const ShareBar& bar) { return bar.share < 1e-6; });
  for (ShareBar& bar : bars) bar.value = percent(bar.share);
  const double off_duty = run.number("/calendar/off_duty_share");
  std::vector<ShareBar> kinds;
  for (const Json& kind : run.at("/kinds")) {
    const double of_goals = kind.value("goals", 0.0) / std::max(1.0, run.number("/goals"));
    kinds.push_back({fmt::format("{}: {} robots", kind.value("name", ""), kind.value("count", 0)), of_goals,
                     percent(of_goals) + " of the goals", "accent"});
  }
  return section_html(
      "The fleet's time",
      bars_html(bars) + (kinds.empty() ? "" : note_html("What each kind did:") + bars_html(kinds)) +
          note_html(off_duty > 0
                        ? fmt::format("Robots were off duty for {} of their time.", percent(off_duty))
                        : ""));
}

std::string batteries_section(const StoredRun& run) {
  if (!run.has("/battery")) return "";
  std::vector<ShareBar> chargers;
  for (const Json& charger : run.at("/battery/chargers"))
    chargers.push_back({"Charger at " + name_of_station(charger), charger.value("utilisation", 0.0),
                        percent(charger.value("utilisation", 0.0)) + " in use", "charging"});
  return section_html(
      "Batteries",
      facts_html({{"Lowest level", percent(run.number("/battery/lowest"))},
                  {"Charging", percent(run.number("/battery/charging_share"), 1) + " of the robots' time"},
                  {"Waiting to charge", percent(run.number("/battery/waiting_share"), 1) + " of their time"},
                  {"Energy used", readable_number(run.number("/battery/watt_hours") / 1000) + " kWh"},
                  {"Robots that ran flat", std::to_string(run.at("/battery/flat_robots").size())}}) +
          bars_html(chargers));
}

std::string waiting_section(const StoredRun& run) {
  const Json& cells = run.at("/waiting_by_cell");
  if (cells.empty()) return "";
  const Json& worst =
      *std::ranges::max_element(cells, {}, [](const Json& cell) { return cell.at(2).get<double>(); });
  std::array<std::string, kHeatShades> shades;
  Point size{1, 1};
  for (const Json& cell : cells) {
    const double share =
        std::sqrt(std::max(0.0, cell.at(2).get<double>()) / std::max(1e-9, worst[2].get<double>()));
    shades[std::min(kHeatShades - 1, static_cast<int>(share * kHeatShades))] += square(cell[0], cell[1]);
    size = {std::max(size.x, cell[0].get<int>() + 1), std::max(size.y, cell[1].get<int>() + 1)};
  }
  std::string shapes;
  if (run.timeline) {
    const TraceHeader& header = run.timeline->header();
    size = {static_cast<int>(header.map[0].size()), static_cast<int>(header.map.size())};
    shapes = floor_shapes(header);
  }
  for (int shade = 0; shade < kHeatShades; ++shade)
    shapes += shape(shades[shade], "heat", (shade + 0.6) / kHeatShades);
  std::vector<ShareBar> reasons;
  for (const auto& [words, share] : shares_of_waiting(run.result))
    reasons.push_back({"Waiting " + words, share, "", "waiting"});
  return section_html(
      reasons.empty() ? "Where robots waited" : "Where and why robots waited",
      fmt::format("<svg class=map viewBox=\"0 0 {} {}\" shape-rendering=crispEdges role=img aria-label=\"A "
                  "map of waiting\">{}</svg>\n",
                  size.x, size.y, shapes) +
          (run.timeline
               ? legend_html(
                     {{"waiting; stronger for more", "heat"}, {"stations", "accent"}, {"storage", "shelf"}})
               : "") +
          note_html(fmt::format("Robots with a task waited longest at [{}, {}]: {} in all.", worst[0].dump(),
                                worst[1].dump(), readable_seconds(worst[2]))) +
          (reasons.empty() ? "" : bars_html(reasons)));
}

std::string what_if_section(const StoredRun& run) {
  const Json& list = run.at("/what_if");
  if (list.empty()) return "";
  Table table{
      {{"Change", true}, {"Gain"}, {"95% interval"}, {"Clear of the noise?", true}, {"What was tried", true}},
      {}};
  for (const Json& each : list) {
    const double gain = 100 * each.at("gain").get<double>();
    const Json& margin = each.at("margin");
    table.rows.push_back({each.at("change"), fmt::format("{:+.1f}%", gain),
                          margin.is_number() ? fmt::format("± {:.1f}%", 100 * margin.get<double>()) : "",
                          each.at("within_noise") == true ? "no" : "yes", each.at("detail")});
  }
  return section_html(
      "What would help",
      table_html(table) +
          note_html(fmt::format(
              "A gain means {}. Each change was run on the same {} seeds as the warehouse as it is.",
              list[0].at("meaning").get<std::string>(), list[0].at("seeds").dump())));
}

}  // namespace kinofleet
