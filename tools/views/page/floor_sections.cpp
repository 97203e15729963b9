// How stations, robots and batteries spent their time, and what would help.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/tools/run/wait_words.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/views/page/sections.hpp"
#include "kinofleet/tools/views/paint/floor_picture.hpp"
#include "kinofleet/tools/views/paint/ground.hpp"
#include "kinofleet/tools/views/paint/svg_canvas.hpp"
#include "kinofleet/tools/views/paint/traffic_map.hpp"

namespace kinofleet {
namespace {

std::string name_of_station(const Json& station) {
  const Json& at = station.at("at");
  return station.value("name", fmt::format("[{}, {}]", at.at(0).dump(), at.at(1).dump()));
}

std::string map_html(const TrafficMap& map, const char* description) {
  SvgCanvas canvas(TrafficMap::kWidth, map.height(), true);
  map.draw(canvas);
  return canvas.finish(description);
}

/// Columns and rows. A traced plan has the paper's margin round it, as walls.
std::pair<double, double> size_within_walls(const std::vector<std::string>& map) {
  std::array<std::size_t, 4> box = {SIZE_MAX, SIZE_MAX, 0, 0};
  for (std::size_t y = 0; y < map.size(); ++y) {
    if (const std::size_t left = map[y].find_first_not_of('@'); left != std::string::npos)
      box = {std::min(box[0], left), std::min(box[1], y), std::max(box[2], map[y].find_last_not_of('@')), y};
  }
  return {box[2] - box[0] + 1, box[3] - box[1] + 1};
}

}  // namespace

std::string floor_section(const StoredRun& run) {
  if (!run.timeline) return "";
  const Box cells = whole_map(run.timeline->header());
  const auto [across, down] = run.timeline->header().cell_size;
  const double width = cells.width * across;
  const double height = cells.height * down;
  constexpr double kPixels = 1000;
  SvgCanvas canvas(kPixels * width / std::max(width, height), kPixels * height / std::max(width, height),
                   true);
  draw_floor_picture(canvas, *run.timeline, cells, "");
  const auto [columns, rows] = size_within_walls(run.timeline->header().map);
  std::vector<std::string> in_use;
  for (const Json& station : run.at("/stations")) {
    if (station.value("share", 1.0) > 0 && station.value("kind", "") != "replenishment")
      in_use.push_back(name_of_station(station));
  }
  return section_html(
      "The floor",
      canvas.finish("The floor at the start") +
          note_html(fmt::format(
              "Within its walls it is {} by {} m, and has {} shelves. The pick stations in use are {}.",
              readable_number(across * columns), readable_number(down * rows),
              readable_number(run.number("/floor/shelves")),
              in_use.empty() ? "none" : fmt::format("{}", fmt::join(in_use, ", ")))));
}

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
  std::map<Point, double> seconds;
  for (const Json& cell : cells) seconds[{cell.at(0), cell.at(1)}] = cell.at(2);
  // Without a trace, there is no more of the floor than how far the waiting reaches.
  TraceHeader blank;
  for (const auto& [cell, waited] : seconds)
    blank.map.resize(std::max<std::size_t>(blank.map.size(), std::clamp(cell.y, 0, kLongestMapSide) + 1));
  for (std::string& row : blank.map)
    row.assign(std::clamp(seconds.rbegin()->first.x, 0, kLongestMapSide) + 1, '.');
  const TrafficMap map{
      run.timeline ? run.timeline->header() : blank, "", seconds, {}, std::max(1.0, worst[2].get<double>())};
  std::vector<ShareBar> reasons;
  for (const auto& [words, share] : shares_of_waiting(run.result))
    reasons.push_back({"Waiting " + words, share, "", "waiting"});
  return section_html(
      reasons.empty() ? "Where robots waited" : "Where and why robots waited",
      map_html(map, "A map of waiting") +
          note_html(fmt::format("Robots with a task waited longest at [{}, {}]: {} in all.", worst[0].dump(),
                                worst[1].dump(), readable_seconds(worst[2]))) +
          (reasons.empty() ? "" : bars_html(reasons)));
}

std::string flow_section(const StoredRun& run) {
  const Flow flow = run.timeline ? run.timeline->flow(0, run.duration) : Flow();
  constexpr std::size_t kMostCells = 20'000;  // More could not be told apart.
  if (flow.empty() || flow.size() > kMostCells) return "";
  return section_html(
      "Where robots drove",
      map_html({run.timeline->header(), "", {}, flow, busiest_way(flow)}, "A map of traffic"));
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
