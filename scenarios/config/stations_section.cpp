#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kLongestName = 100;

std::array<double, 2> read_pair(const Options& options, const char* key, const char* form, double most) {
  const Json& pair = options.value(key);
  const auto is_valid = [&](const Json& value) { return value.is_number() && value >= 0 && value <= most; };
  if (!pair.is_array() || pair.size() != 2 || !std::ranges::all_of(pair, is_valid))
    options.refuse(key, fmt::format("expected {}, two numbers from 0 to {}", form, most));
  options.resolve_as(key, pair);
  return {pair[0].get<double>(), pair[1].get<double>()};
}

Station& station_at(std::vector<Station>& stations, const Options& entry, const FloorPlan& floor) {
  const auto [x, y] = read_pair(entry, "at", "[x, y]", 1e6);
  const auto find = [&](double column, double row) {
    return std::ranges::find_if(stations, [&](const Station& station) {
      return floor.grid.x(station.cell) == column && floor.grid.y(station.cell) == row;
    });
  };
  if (find(x, y) == stations.end()) {
    entry.refuse("at", fmt::format("{} has no station at [{}, {}]{}", floor.name, x, y,
                                   find(y, x) == stations.end()
                                       ? ""
                                       : "; it would fit with x and y swapped (x is the column)"));
  }
  return *find(x, y);
}

}  // namespace

GoalTime read_goal_time(const Options& options, const std::string& name,
                        const std::optional<GoalTime>& inherited) {
  const std::string key = keys::own_name(name);
  const GoalTime fallback = inherited ? *inherited : GoalTime{keys::usual_number(name)};
  const Range seconds = keys::range(name);
  if (!options.has(key) && fallback.shape != GoalTime::Shape::fixed) {
    options.value(key);
    return fallback;
  }
  if (!options.value(key).is_object()) return {options.number(key, fallback.mean, seconds)};
  const Options shape = options.section(key);
  for (const char* known : {"uniform", "exponential", "lognormal"}) shape.value(known);
  shape.refuse_unknown_keys();
  if (options.value(key).size() != 1)
    options.refuse(key, "expected one of uniform, exponential and lognormal");
  if (shape.has("exponential"))
    return {shape.number("exponential", 0, seconds), GoalTime::Shape::exponential};
  if (shape.has("uniform")) {
    const auto [least, most] = read_pair(shape, "uniform", "[least, most]", seconds.most);
    if (least > most)
      shape.refuse("uniform", fmt::format("the least, {}, is above the most, {}", least, most));
    return {(least + most) / 2, GoalTime::Shape::uniform, (most - least) / 2};
  }
  const auto [mean, deviation] = read_pair(shape, "lognormal", "[mean, standard deviation]", seconds.most);
  if (mean < 1e-6) shape.refuse("lognormal", "the mean must be at least a microsecond");
  return {mean, GoalTime::Shape::lognormal, deviation};
}

std::vector<Station> read_stations(const FloorPlan& floor, const Options& config,
                                   const GoalTime& usual_serve) {
  std::vector<Station> stations;
  for (const Cell cell : floor.grid.cells_of(Terrain::station)) {
    const bool replenishes = std::ranges::binary_search(floor.replenishment, cell);
    stations.push_back(
        {cell, usual_serve, replenishes ? 0.0 : 1.0, "", queue_lane(floor.grid, cell), replenishes});
  }
  std::vector<Cell> described;
  for (const Options& entry : config.sections("stations")) {
    Station& station = station_at(stations, entry, floor);
    if (std::ranges::count(described, station.cell) > 0)
      entry.refuse("at", fmt::format("the station at {} is listed twice", floor.grid.name(station.cell)));
    described.push_back(station.cell);
    const std::string name = entry.text("name").value_or("");
    if (name.size() > kLongestName)
      entry.refuse("name", fmt::format("it is over the limit of {} bytes", kLongestName));
    if (!name.empty() && std::ranges::count(stations, name, &Station::name) > 0)
      entry.refuse("name", fmt::format("another station is called {} too", quote(name)));
    station.name = name;
    station.serve = read_goal_time(entry, "stations.serve", usual_serve);
    entry.value("pace");
    if (entry.has("pace")) station.pace = keys::number(entry, "stations.pace");
    station.share = keys::number(entry, "stations.share", station.share);
  }
  return stations;
}

void keep_first_pick_stations(std::vector<Station>& stations, const Options& orders) {
  if (orders.value("pick_stations").is_null() && !orders.has("pick_stations")) return;
  const std::int64_t wanted = keys::integer(orders, "orders.pick_stations", 1);
  std::int64_t count = 0;
  for (Station& station : stations) {
    if (!station.replenishes && station.share > 0 && ++count > wanted) station.share = 0;
  }
  if (count < wanted) orders.refuse("pick_stations", fmt::format("the floor has only {} in use", count));
}

}  // namespace kinofleet
